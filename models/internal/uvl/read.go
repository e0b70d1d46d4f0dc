package uvl

import (
	"path/filepath"
	"slices"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/limit"
	"spinal/models/internal/sums"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// maxImportDepth bounds a chain of imports. It also ends a cycle through links, which paths do not show.
const maxImportDepth = 100

// Read reads a model, and through load the models that it imports. A feature of an import is named
// with the import's alias and a dot before its own name.
func Read(f *text.File, load func(path string) (*text.File, error)) (_ *models.FeatureModel, err error) {
	defer syntax.Catch(&err)
	root, err := parse(f)
	if err != nil {
		return nil, err
	}
	model := root.model
	modules := []module{root}
	if len(root.imports) > 0 {
		c := composer{load: load, importing: f, bytes: len(f.Text)}
		c.tree.Model.Tree = true
		c.graft(root, "", []string{filepath.Clean(f.Name)})
		model = &c.tree.Model
		modules = c.modules
	}
	var attributes []build.Attribute
	for _, m := range modules {
		attributes = append(attributes, m.attributes...)
	}
	build.WarnOfNonNumbers(model, attributes, f)
	areKnown := true
	for _, m := range modules {
		syntax.Check(sums.Resolve(model, m.model.Features[0].Position.File, m.comparisons...))
		for _, leaf := range m.leaves {
			_, known := model.Lookup(leaf.Feature)
			areKnown = areKnown && known
		}
	}
	if !areKnown {
		syntax.Check(model.Check(model.Constraints...))
	}
	return model, nil
}

// A composer makes one tree of a model and its imports.
type composer struct {
	load func(path string) (*text.File, error)
	// importing is the first file, which passes on the warnings of all.
	importing      *text.File
	tree           build.Features
	modules        []module
	imports, bytes int
}

// graft adds a module, the last of a chain of importing files, and returns its root. An import
// counts, with its constraints, where the tree names its root.
func (c *composer) graft(m module, prefix models.FeatureName, chain []string) models.FeatureID {
	attached := c.attachments(m, chain)
	ids := make([]models.FeatureID, len(m.model.Features))
	for i, f := range m.model.Features {
		if sub, ok := attached[f.Name]; ok {
			ids[i] = c.graft(sub.module, prefix+sub.prefix, append(slices.Clip(chain), sub.path))
			continue
		}
		m.checkNotImported(f)
		f.Name = prefix + f.Name
		ids[i] = c.tree.Add(f)
	}
	for i, id := range ids {
		for _, a := range m.model.AttributesOf(models.FeatureID(i)) {
			c.tree.Model.SetAttribute(id, a)
		}
	}
	for _, g := range m.model.Groups {
		members := g.Members
		g.Parent = ids[g.Parent]
		g.Members = nil
		group := c.tree.Group(g)
		for _, member := range members {
			c.tree.Join(group, ids[member])
		}
	}
	for _, leaf := range m.leaves {
		leaf.Feature = prefix + leaf.Feature
	}
	for _, leaf := range m.comparisons {
		if prefix != "" {
			sums.Qualify(leaf, prefix, m.model.Features[0].Name)
		}
	}
	c.modules = append(c.modules, m)
	for _, constraint := range m.model.Constraints {
		c.tree.Constrain(constraint.Formula, constraint.Position)
	}
	return ids[0]
}

// checkNotImported fails if a feature of the module's own has the name of one inside an import.
func (m module) checkNotImported(f models.Feature) {
	for _, line := range m.imports {
		if strings.HasPrefix(string(f.Name), line.alias+".") {
			syntax.Fail(f.Position, "expected the root of the import %s, found %s",
				text.Excerpt(line.alias), text.Excerpt(string(f.Name)))
		}
	}
}

// An attachment is an imported module, with the prefix that its names get.
type attachment struct {
	module
	path   string
	prefix models.FeatureName
}

// attachments reads the imports of m, and returns them by the name that m has for their root.
func (c *composer) attachments(m module, chain []string) map[models.FeatureName]attachment {
	attached := map[models.FeatureName]attachment{}
	for _, line := range m.imports {
		path := filepath.Join(filepath.Dir(chain[len(chain)-1]), strings.ReplaceAll(line.path, ".", "/")+".uvl")
		sub := c.parseImport(path, line.at, chain)
		prefix := models.FeatureName(line.alias + ".")
		root := prefix + sub.model.Features[0].Name
		if _, taken := attached[root]; taken {
			syntax.Fail(line.at, "two imports are named %s", text.Excerpt(line.alias))
		}
		attached[root] = attachment{module: sub, path: path, prefix: prefix}
	}
	return attached
}

// parseImport reads the file that the last of a chain of files imports at the given position.
func (c *composer) parseImport(path string, at models.Position, chain []string) module {
	if slices.Contains(chain, path) {
		syntax.Fail(at, "the imports form a cycle: %s -> %s", strings.Join(chain, " -> "), path)
	}
	f, err := c.load(path)
	if err != nil {
		syntax.Fail(at, "cannot read the import: %v", err)
	}
	c.imports++
	c.bytes += len(f.Text)
	if c.imports > limit.Imports || c.bytes > limit.Bytes || len(chain) > maxImportDepth {
		syntax.Fail(at, "the imports pass the limit of %d files, %d MiB or %d levels",
			limit.Imports, limit.Bytes>>20, maxImportDepth)
	}
	imported, err := parse(f)
	syntax.Check(err)
	c.importing.Warnings = append(c.importing.Warnings, f.Warnings...)
	return imported
}
