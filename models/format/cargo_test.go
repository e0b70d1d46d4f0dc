package format

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// manifestOfFeatures has lines that start as those of an .iofts file do.
const manifestOfFeatures = `# A crate.
[package]
name = "tiles"

[dependencies]
png = { version = "1", optional = true }

[features]
initial = []
component = [
	"initial", # first
	"png/fast",
]
`

func TestAManifestIsKnownByItsContent(t *testing.T) {
	for _, name := range []string{"Cargo.toml", "Cargo.toml.orig", "tiles", "Kconfig", "tiles.uvl"} {
		m, warnings, err := readModel(t, name, manifestOfFeatures)
		require.NoError(t, err, name)
		require.Empty(t, warnings)
		require.Equal(t, "png; initial; component; component => initial; component => png", describe(m))
	}
}

func TestAManifestIsKnownByItsName(t *testing.T) {
	m, _, err := readModel(t, "old-Cargo.toml", "[project]\nname = 'old'\n[dependencies.a]\noptional = true\n")
	require.NoError(t, err)
	require.Equal(t, "a", describe(m))
}

func TestOtherTOMLIsNoManifest(t *testing.T) {
	for _, content := range []string{
		"command = ['cat']\n[inputs]\npackage = 'send'\n",
		"[arguments]\nfeatures = ['-f']\n[inputs.package]\nline = 'send'\n",
		"[project]\nname = 'python'\n",
	} {
		_, _, err := readModel(t, "other.toml", content)
		require.ErrorContains(t, err, "other.toml:1:1: expected a model in UVL")
	}
}
