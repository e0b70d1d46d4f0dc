package report

import (
	"cmp"
	"slices"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// A menuTree puts the rows of a Kconfig model's features into its menus, which get rows of their own.
type menuTree struct {
	model    *models.FeatureModel
	features []webpage.Feature // by feature
	isPlaced []bool
	rows     []webpage.Feature
}

// asMenus is like asTree for a Kconfig model. A symbol stands at its first prompt, and what has no place, such as a
// probe, comes last.
func asMenus(features []webpage.Feature, m *models.FeatureModel) []webpage.Feature {
	tree := translate.Of(m).Tree
	t := &menuTree{model: m, features: features, isPlaced: make([]bool, len(features)), rows: []webpage.Feature{}}
	t.branch(heading(tree.Title, "menu"), 0, func() {
		t.entries(tree.Menu, 1)
		for id := range models.FeatureID(len(features)) {
			t.feature(id, 1, func() {})
		}
	})
	return t.rows
}

func heading(title, kind string) webpage.Feature {
	return webpage.Feature{Name: words.Printable(title), Group: kind, IsHeading: true, LeftOut: true}
}

// branch adds a row and what below adds, unless all of that is left out.
func (t *menuTree) branch(row webpage.Feature, depth int, below func()) {
	at := len(t.rows)
	row.Depth = depth
	t.rows = append(t.rows, row)
	below()
	if row.LeftOut && len(t.rows) == at+1 {
		t.rows = slices.Delete(t.rows, at, at+1)
	}
}

func (t *menuTree) feature(id models.FeatureID, depth int, below func()) {
	if t.isPlaced[id] {
		return
	}
	t.isPlaced[id] = true
	t.features[id].File = words.Printable(t.model.Features[id].Position.File)
	t.branch(t.features[id], depth, below)
}

func (t *menuTree) entries(menu []*kconfig.Entry, depth int) {
	for _, e := range menu {
		children := func() { t.entries(e.Children, depth+1) }
		switch e.Kind {
		case kconfig.MenuEntry:
			t.branch(heading(e.Heading.Title, "menu"), depth, children)
		case kconfig.ChoiceEntry:
			t.branch(heading(cmp.Or(promptOf(e.Definition), "choice"), "choice"), depth, children)
		case kconfig.ConfigEntry:
			t.config(e, depth)
		default:
		}
	}
}

func promptOf(d *kconfig.Definition) string {
	if len(d.Prompts) == 0 {
		return ""
	}
	return d.Prompts[0].Text
}

func (t *menuTree) config(e *kconfig.Entry, depth int) {
	d := e.Definition
	var ids []models.FeatureID
	for _, name := range translate.Of(t.model).Features(d.Symbol) {
		id, _ := t.model.Lookup(name)
		ids = append(ids, id)
	}
	if len(ids) == 0 || t.isPlaced[ids[0]] || len(d.Prompts) == 0 && d.Symbol.HasPrompt() {
		t.entries(e.Children, depth)
		return
	}
	below := func() {
		for _, id := range ids {
			t.feature(id, depth+1, func() {})
		}
		t.entries(e.Children, depth+1)
	}
	if d.Symbol.IsSwitch() {
		t.features[ids[0]].Group = words.Printable(promptOf(d))
		t.feature(ids[0], depth, below)
	} else {
		t.branch(heading(d.Symbol.Name, d.Symbol.Type.String()), depth, below)
	}
}
