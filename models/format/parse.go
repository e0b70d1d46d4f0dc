package format

import (
	"regexp"
	"strings"

	"spinal/models"
	"spinal/models/internal/aut"
	"spinal/models/internal/build"
	"spinal/models/internal/cargo"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/dimacs"
	"spinal/models/internal/dot"
	"spinal/models/internal/featureide"
	"spinal/models/internal/iofts"
	"spinal/models/internal/sxfm"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
	"spinal/models/internal/uvl"
	"spinal/models/internal/vibes"
	"spinal/models/internal/xmlscan"
)

// parse hands a file to the reader of its format, and returns one of the two kinds of model. The
// options say which features a behaviour model gets from outside. If it gets none, a DOT model that
// declares no features has those that its formulas name.
func (r *Reader) parse(f *text.File, options build.Options) (m *models.FeatureModel, b *models.Behaviour, err error) {
	defer r.warn(f)
	if strings.TrimSpace(f.Text) == "" {
		return nil, nil, f.At(0).Errorf("the file is empty")
	}
	options.Override = r.override
	options.LoadFeatures = r.namedFeatureFile
	options.IsInput, err = r.isInput()
	if err != nil {
		return nil, nil, err
	}
	format := detect(f)
	switch format {
	case UVL:
		m, err = uvl.Read(f, r.load)
	case DIMACS:
		m, err = dimacs.Read(f)
	case kconfigTree:
		m, err = r.parseKconfig(f)
	case cmakeCache:
		m, err = cmakecache.Read(f)
	case cargoManifest:
		m, err = cargo.Read(f)
	case XML:
		m, b, err = parseXML(f, options)
	case IOFTS:
		b, err = iofts.Read(f, options)
	case DOT:
		b, err = dot.Read(f, options, options.FeatureFile == "" && !options.IsImplementation)
	case Aldebaran:
		b, err = aut.Read(f, options)
	case Mermaid, Unknown:
		err = f.At(0).Errorf("expected a model in UVL, DIMACS, FeatureIDE XML, SXFM, Kconfig, Cargo.toml, " +
			"CMakeCache.txt, .iofts, DOT, VIBeS XML or .aut")
	}
	if err != nil && isCMakeSource(f.Inner) {
		return nil, nil, models.Position{File: f.Name}.Errorf("%s", cmakeAdvice)
	}
	if err != nil {
		if foreign := detectForeign(f, format); foreign != notForeign {
			err = foreign.refusal(f.At(0))
		}
	}
	return m, b, err
}

// isInput returns the test for an input among actions without a direction, or nil if there is none.
func (r *Reader) isInput() (func(name string) bool, error) {
	if r.Inputs == nil {
		return nil, nil
	}
	whole, err := regexp.Compile(`^(?:` + r.Inputs.String() + `)$`)
	if err != nil {
		return nil, err
	}
	return whole.MatchString, nil
}

func parseXML(f *text.File, options build.Options) (_ *models.FeatureModel, _ *models.Behaviour, err error) {
	defer syntax.Catch(&err)
	var (
		m *models.FeatureModel
		b *models.Behaviour
	)
	s, root := xmlscan.Root(f)
	switch root {
	case "featureModel", "extendedFeatureModel":
		m = featureide.Read(f, s)
	case "feature_model":
		m = sxfm.Read(f, s)
	case "fts", "ts", "lts":
		b = vibes.Read(f, s, options)
	case "feature-model":
		syntax.Check(fama.refusal(s.Position()))
	default:
		syntax.Fail(s.Position(),
			"expected <featureModel>, <extendedFeatureModel>, <feature_model> or <fts>, found <%s>", root)
	}
	s.Finish()
	return m, b, nil
}
