package cargo

import (
	"maps"
	"slices"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A feature is an entry of [features], or for an implicit one, that of its dependency.
type feature struct {
	entry
	values []value
}

type reader struct {
	file         *text.File
	dependencies dependencies
	build.Features
}

// Read returns the features of a manifest, with a constraint for each other feature that one turns on.
func Read(f *text.File) (_ *models.FeatureModel, err error) {
	defer syntax.Catch(&err)
	manifest := parse(f)
	checkPackage(f, manifest)
	r := &reader{file: f, dependencies: dependenciesOf(manifest)}
	explicit := explicitFeatures(manifest)
	features := append(implicitFeatures(explicit, r.dependencies), explicit...)
	slices.SortFunc(features, func(a, b feature) int { return byPlace(a.entry, b.entry) })
	for _, feature := range features {
		checkName(feature.entry)
		r.Add(models.Feature{Name: models.FeatureName(feature.name()), Position: feature.position()})
	}
	for _, feature := range explicit {
		r.constrain(feature)
	}
	if len(features) == 0 {
		f.Warnf(models.Position{File: f.Name}, "the crate has no features and no optional dependencies")
	}
	return &r.Model, nil
}

func explicitFeatures(manifest table) (features []feature) {
	for _, e := range manifest.table("features") {
		f := feature{entry: e}
		for _, i := range e.items() {
			f.values = append(f.values, parseValue(i))
		}
		features = append(features, f)
	}
	return features
}

// implicitFeatures has one for each optional dependency, unless "dep:" names it or a feature has its name. It fails if
// that leaves a dependency which no feature mentions.
func implicitFeatures(explicit []feature, d dependencies) (features []feature) {
	var (
		isFeature   = map[string]bool{}
		isHidden    = map[string]bool{}
		isMentioned = map[string]bool{}
	)
	for _, f := range explicit {
		isFeature[f.name()] = true
		for _, v := range f.values {
			isHidden[v.name] = isHidden[v.name] || v.kind == dependency
			isMentioned[v.name] = isMentioned[v.name] || v.kind != ownFeature
		}
	}
	for _, e := range slices.SortedFunc(maps.Values(d.optional), byPlace) {
		switch name := e.name(); {
		case isFeature[name] && !isMentioned[name]:
			e.fail("the optional dependency %s has the name of a feature, and nothing turns it on; add %s to a feature",
				text.Excerpt(name), text.Excerpt("dep:"+name))
		case !isFeature[name] && !isHidden[name]:
			features = append(features, feature{entry: e})
		}
	}
	return features
}

func (r *reader) has(feature string) bool {
	_, exists := r.Model.Lookup(models.FeatureName(feature))
	return exists
}

// constrain makes a feature imply each other one that it turns on, at the first value that does so.
func (r *reader) constrain(f feature) {
	implied := map[string]bool{f.name(): true}
	for _, v := range f.values {
		r.checkValue(f, v)
		if r.turnsOnFeature(v) && !implied[v.name] {
			implied[v.name] = true
			r.Constrain(implication(f.name(), v.name), v.at)
		}
	}
}

// turnsOnFeature reports whether a value turns on the crate's own feature of its name.
func (r *reader) turnsOnFeature(v value) bool {
	return v.kind == ownFeature || v.kind == dependencyFeature && r.dependencies.isOptional(v.name) && r.has(v.name)
}

func implication(from, to string) *models.Formula {
	return &models.Formula{
		Op: models.OpImplies,
		Operands: []*models.Formula{
			models.Selected(models.FeatureName(from)),
			models.Selected(models.FeatureName(to)),
		},
	}
}
