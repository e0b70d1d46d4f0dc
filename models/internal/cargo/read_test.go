package cargo

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/models/internal/text"
)

// withPackage ends a manifest with its [package], so that the lines before keep their numbers. In them, OPTIONAL stands
// for the table of an optional dependency.
func withPackage(lines ...string) string {
	manifest := strings.Join(lines, "\n") + "\n[package]\nname = 'p'\nversion = '0.1.0'\nedition = '2021'\n"
	return strings.ReplaceAll(manifest, "OPTIONAL", "{ version = '1', optional = true }")
}

// manifests are those that Cargo takes, with their features and constraints, each with its line.
var manifests = []struct{ about, content, want string }{
	{
		"features",
		withPackage("[features]", "default = ['std']", "std = ['alloc', 'alloc']", "alloc = []"),
		"default@2, std@3, alloc@4, default => std@2, std => alloc@3",
	},
	{
		"a cycle",
		withPackage("[features]", "a = ['b']", "b = ['a']"),
		"a@2, b@3, a => b@2, b => a@3",
	},
	{
		"names",
		withPackage("[features]", "'c++' = ['1.x']", `"1.x" = []`, "'_größe-2' = []"),
		`c++@2, 1.x@3, _größe-2@4, "c++" => "1.x"@2`,
	},
	{
		"each table of dependencies, in the order of the file",
		withPackage(
			"[target.'cfg(unix)'.build-dependencies]", "e = OPTIONAL",
			"[features]", "d = []",
			"[build-dependencies]", "c = OPTIONAL", "e = OPTIONAL",
			"[target.wasm32-wasip1.dependencies.b]", "version = '1'", "optional = true",
			"[dependencies]", "a.version = '1'", "a.optional = true", "b = '1'",
			"needed = { version = '1', optional = false }",
		),
		"e@2, d@4, c@6, b@8, a@12",
	},
	{
		"the older spelling, unless the newer is there",
		withPackage(
			"[build_dependencies]", "a = OPTIONAL",
			"[build-dependencies]", "b = OPTIONAL",
			"[target.x.build_dependencies]", "c = OPTIONAL",
		),
		"b@4, c@6",
	},
	{
		"a renamed dependency",
		withPackage("[dependencies]", "new = { package = 'old', version = '1', optional = true }"),
		"new@2",
	},
	{
		"inherited dependencies",
		withPackage(
			"[dependencies]", "a = { workspace = true, optional = true }", "b.workspace = true",
			"[workspace.dependencies]", "a = '1'", "b = '1'", "c = '1'",
		),
		"a@2",
	},
	{
		"each kind of value",
		withPackage(
			"[dependencies]", "a = OPTIONAL", "b = OPTIONAL", "c = OPTIONAL", "d = OPTIONAL",
			"[features]", "f = ['a', 'dep:b', 'b/x', 'c/x', 'd?/x']",
		),
		"a@2, c@4, d@5, f@7, f => a@7, f => c@7",
	},
	{
		"features with the names of dependencies",
		withPackage(
			"[dependencies]", "a = OPTIONAL", "b = OPTIONAL", "needed = '1'",
			"[dev-dependencies]", "tester = '1'",
			"[features]", "a = ['dep:a']", "b = ['b/x']", "needed = []",
			"f = ['a/x', 'needed/x', 'tester/x']", "g = ['dep:a', 'a?/x']",
		),
		"a@8, b@9, needed@10, f@11, g@12, f => a@11",
	},
	{
		"lists of several lines",
		withPackage(
			"[features]", "all = [ # 'a' ]", "  # \"b\",", "  'a', \"\\u0062\",", "", "  '''c''']",
			"a = []", "b = []", "c = ['a',", "'b']",
		),
		"all@2, a@7, b@8, c@9, all => a@4, all => b@4, all => c@6, c => a@9, c => b@10",
	},
	{
		"brackets and quotes in strings",
		withPackage(
			"[package.metadata]", `a = """[\""" '`, `""""`, `b = ['\', "\"[", "", '''it's''']`,
			"[features]", "f = [", "'g']", "g = []",
		),
		"f@6, g@8, f => g@7",
	},
	{
		"inline tables",
		withPackage("features = { b = ['a'], a = ['d'] }", "dependencies = { d = OPTIONAL }"),
		"b@1, a@1, d@2, b => a@1, a => d@1",
	},
}

// mistakes are manifests that Cargo refuses.
var mistakes = []struct{ content, want string }{
	{
		withPackage("[features]", "alloc = []", "std = [", "'aloc']"),
		`4: the feature "std" lists "aloc", which is neither a feature nor a dependency; did you mean "alloc"?`,
	},
	{
		withPackage("[dependencies]", "serde = '1'", "[features]", "f = ['sedre/std']"),
		`4: the feature "f" lists "sedre/std", but there is no such dependency; did you mean "serde"?`,
	},
	{withPackage("features.f = ['dep:d']"), `1: the feature "f" lists "dep:d", but there is no such dependency`},
	{
		withPackage("dependencies.d = '1'", "features.f = ['d']"),
		`2: the feature "f" lists "d", but that dependency is not optional`,
	},
	{
		withPackage("dependencies.d = '1'", "features.f = ['dep:d']"),
		`2: the feature "f" lists "dep:d", but that dependency is not optional`,
	},
	{
		withPackage("dependencies.d = '1'", "features.f = ['d?/x']"),
		`2: the feature "f" lists "d?/x", but that dependency is not optional`,
	},
	{
		withPackage("dependencies.d = OPTIONAL", "features.f = ['dep:d', 'd']"),
		`2: the feature "f" lists "d", but an optional dependency is no feature once "dep:" names it; write "dep:d"`,
	},
	{
		withPackage("dependencies.d = OPTIONAL", "features.f = ['dep:d/x']"),
		`2: the feature "f" lists "dep:d/x", which cannot have both "dep:" and "/"`,
	},
	{
		withPackage("dependencies.d = OPTIONAL", "features.f = ['d/x/y']"),
		`2: the feature "f" lists "d/x/y", which has more than one "/"`,
	},
	{
		withPackage("dependencies.d = OPTIONAL", "features.d = []"),
		`1: the optional dependency "d" has the name of a feature, and nothing turns it on; add "dep:d" to a feature`,
	},
	{withPackage("[dev-dependencies]", "d = OPTIONAL"), "2: dev-dependencies.d: a dev-dependency cannot be optional"},
	{
		withPackage("[workspace.dependencies]", "d = OPTIONAL"),
		"2: workspace.dependencies.d: a workspace cannot make a dependency optional; " +
			"say that where a package inherits it",
	},
	{
		withPackage("[dependencies.d]", "version = '1'", "optional = 'true'"),
		"3: dependencies.d.optional: expected true or false, without quotes",
	},
	{
		withPackage("dependencies.d = 1"),
		`1: dependencies.d: expected a version in quotes, or a table such as { version = "1" }`,
	},
	{withPackage("[features]", "f = 'g'"), `2: features.f: expected a list of strings, such as ["a", "b"]`},
	{withPackage("[features]", "f = [1]"), `2: features.f: expected a list of strings, such as ["a", "b"]`},
	{withPackage("[features]", "v1.2 = []"), `2: features.v1: expected a list of strings, such as ["a", "b"]`},
	{withPackage("[[features]]", "f = []"), "1: features: expected a table"},
	{withPackage("[features]", "f = []", "f = []"), "3: Key 'features.f' has already been defined."},
	{withPackage("[features]", "'' = []"), "2: the name of a feature cannot be empty"},
	{withPackage("[features]", "'dep:d' = []"), `2: the name of the feature "dep:d" cannot have ':' in it`},
	{withPackage("[features]", "-f = []"), `2: the name of the feature "-f" cannot start with '-'`},
	{
		withPackage("", "a = "+strings.Repeat("[", 100)+strings.Repeat("]", 100)),
		"2: tables or arrays are nested beyond the limit of 80 levels",
	},
	{withPackage(strings.Repeat("a.", 100) + "a = 1"), "1: tables or arrays are nested beyond the limit of 80 levels"},
	{"[features]\nf = []\n", "1:1: expected the table [package] of a Cargo.toml"},
	{"package = 'p'\n", "1: package: expected a table"},
}

func read(t require.TestingT, content string) (*models.FeatureModel, []*models.Error, error) {
	f, err := text.Decode("Cargo.toml", []byte(content))
	require.NoError(t, err)
	m, err := Read(f)
	return m, f.Warnings, err
}

func describe(m *models.FeatureModel) string {
	var parts []string
	for _, f := range m.Features {
		parts = append(parts, fmt.Sprintf("%s@%d", f.Name, f.Position.Line))
	}
	for _, c := range m.Constraints {
		parts = append(parts, fmt.Sprintf("%s@%d", c.Formula, c.Position.Line))
	}
	return strings.Join(parts, ", ")
}

func TestFeaturesAndRulesHaveTheirLinesAndOrder(t *testing.T) {
	for _, c := range manifests {
		m, warnings, err := read(t, c.content)
		require.NoError(t, err, c.about)
		require.Empty(t, warnings, c.about)
		require.Equal(t, c.want, describe(m), c.about)
	}
}

func TestMistakesHaveTheirLines(t *testing.T) {
	for _, c := range mistakes {
		_, _, err := read(t, c.content)
		require.EqualError(t, err, "Cargo.toml:"+c.want)
	}
}

func TestAVirtualWorkspaceIsRefused(t *testing.T) {
	const want = "Cargo.toml:2: this is a virtual workspace, which has no features; name the Cargo.toml of a member"
	_, _, err := read(t, "\n[workspace]\nmembers = ['crates/*']\n")
	require.EqualError(t, err, want)
	_, _, err = read(t, "\n[workspace]\nmembers = ['crates/*', 'cli']\n")
	require.EqualError(t, err, want+`, such as "cli"`)
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ content, model, warning string }{
		{withPackage(), "", "Cargo.toml: the crate has no features and no optional dependencies"},
		{
			withPackage("features.f = ['f']"), "f@1",
			`Cargo.toml:1: the feature "f" lists itself, which Cargo refuses in a build`,
		},
	} {
		m, warnings, err := read(t, c.content)
		require.NoError(t, err)
		require.Equal(t, c.model, describe(m))
		require.Len(t, warnings, 1)
		require.EqualError(t, warnings[0], c.warning)
	}
}

func TestResembles(t *testing.T) {
	for content, want := range map[string]bool{
		"[package]":                           true,
		"[lib]\n [ 'package' ] # here":        true,
		"cargo-features = []\n[workspace]":    true,
		"package.name = 'p'":                  true,
		"[package-lock]":                      false,
		"[inputs]\npackage = 'p'":             false,
		"command = ['''\n[package]\n''']":     false,
		"package -> s : ?a\n[features]\n":     false,
		"[build-system]\n[project]\nname = 1": false,
	} {
		require.Equal(t, want, Resembles(content), content)
	}
}
