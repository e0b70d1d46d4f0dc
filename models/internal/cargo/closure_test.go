package cargo

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// A crate is a random manifest that Cargo takes. Each dependency is in the folder of its name, and has a feature x.
type crate struct {
	// isOptional has every dependency.
	isOptional map[string]bool
	tables     map[string]string // by dependency
	// features has the implicit ones too, as "cargo metadata" lists them.
	features map[string][]string
	explicit []string
}

// Features and dependencies draw their names from one list, so that they often share one.
var names = []string{"default", "a", "b-c", "d", "e", "f"}

func drawCrate(t *rapid.T) crate {
	c := crate{isOptional: map[string]bool{}, tables: map[string]string{}, features: map[string][]string{}}
	tables := rapid.SampledFrom([]string{"dependencies", "build-dependencies", "target.'cfg(all())'.dependencies"})
	var values []string
	for _, name := range names[1:] {
		if !rapid.Bool().Draw(t, "is a dependency") {
			continue
		}
		c.tables[name] = tables.Draw(t, "table")
		c.isOptional[name] = rapid.IntRange(0, 3).Draw(t, "is required") != 3
		values = append(values, name+"/x")
		if c.isOptional[name] {
			values = append(values, name+"?/x")
		}
	}
	c.explicit = rapid.SliceOfNDistinct(rapid.SampledFrom(names), 1, len(names), rapid.ID).Draw(t, "features")
	for _, name := range names {
		isExplicit := slices.Contains(c.explicit, name)
		switch {
		case c.isOptional[name] && (isExplicit || rapid.Bool().Draw(t, "is hidden")):
			owner := rapid.SampledFrom(c.explicit).Draw(t, "owner")
			c.features[owner] = append(c.features[owner], "dep:"+name)
			values = append(values, "dep:"+name)
		case c.isOptional[name]:
			c.features[name] = []string{"dep:" + name}
			values = append(values, name)
		}
	}
	values = append(values, c.explicit...)
	for _, name := range c.explicit {
		list := rapid.SliceOfN(rapid.SampledFrom(values), 0, 3).Draw(t, "values")
		list = slices.DeleteFunc(list, func(value string) bool { return value == name })
		c.features[name] = append(c.features[name], list...)
	}
	return c
}

func (c crate) manifest() string {
	lines := []string{"[features]"}
	for _, name := range c.explicit {
		list := strings.ReplaceAll(fmt.Sprintf("%q", c.features[name]), " ", ",\n")
		lines = append(lines, name+" = "+list)
	}
	for _, name := range slices.Sorted(maps.Keys(c.tables)) {
		lines = append(lines,
			fmt.Sprintf("[%s.%s]", c.tables[name], name),
			fmt.Sprintf("path = %q", name),
			fmt.Sprintf("optional = %t", c.isOptional[name]))
	}
	return withPackage(lines...)
}

// closure returns the features that are on in a build which asks for some, sorted.
func (c crate) closure(asked []string) []string {
	on := map[string]bool{}
	for queue := slices.Clone(asked); len(queue) > 0; queue = queue[1:] {
		name := queue[0]
		if dependency, found := strings.CutSuffix(name, "/x"); found && c.isOptional[dependency] {
			name = dependency
		}
		if values, isFeature := c.features[name]; isFeature && !on[name] {
			on[name] = true
			queue = append(queue, values...)
		}
	}
	return slices.Sorted(maps.Keys(on))
}

func featureNames(m *models.FeatureModel) (names []string) {
	for _, f := range m.Features {
		names = append(names, string(f.Name))
	}
	return names
}

func isProduct(m *models.FeatureModel, selection []string) bool {
	selected := func(name models.FeatureName) bool { return slices.Contains(selection, string(name)) }
	return !slices.ContainsFunc(m.Constraints, func(c models.Constraint) bool { return !c.Formula.Holds(selected) })
}

// subsets lists each subset after all of its own.
func subsets(names []string) [][]string {
	all := [][]string{nil}
	for _, name := range names {
		for _, subset := range all {
			all = append(all, append(slices.Clip(subset), name))
		}
	}
	return all
}

func TestProductsAreTheClosedSelections(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		c := drawCrate(t)
		m, _, err := read(t, c.manifest())
		require.NoError(t, err, c.manifest())
		require.ElementsMatch(t, slices.Collect(maps.Keys(c.features)), featureNames(m), c.manifest())
		for _, selection := range subsets(featureNames(m)) {
			isClosed := len(c.closure(selection)) == len(selection)
			require.Equal(t, isClosed, isProduct(m, selection), "%v of\n%s", selection, c.manifest())
		}
	})
}
