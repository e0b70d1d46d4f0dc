package format

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

const cacheOfOptions = `//Draw graphs
graph:BOOL=ON
with-c++:BOOL=OFF
PREFIX:PATH=/usr
RARE:BOOL=ON
CMAKE_SKIP_RPATH:BOOL=NO
RARE-ADVANCED:INTERNAL=1
`

func TestACacheIsKnownByItsContent(t *testing.T) {
	for _, name := range []string{"CMakeCache.txt", "options", "Kconfig", "cache.uvl"} {
		m, warnings, err := readModel(t, name, cacheOfOptions)
		require.NoError(t, err, name)
		require.Empty(t, warnings)
		require.Equal(t, `graph; "with-c++"`, describe(m))
	}
}

func TestACacheIsKnownByItsName(t *testing.T) {
	m, _, err := readModel(t, "old-CMakeCache.txt", "UNTYPED=1\nA:BOOL=ON\n")
	require.NoError(t, err)
	require.Equal(t, "A", describe(m))

	m, _, err = readModel(t, "CMakeCache.uvl", twoOptions)
	require.NoError(t, err)
	require.Equal(t, "R; R 0..2 [A B]", describe(m))
}

func TestACacheMayMixEncodings(t *testing.T) {
	m, warnings, err := readModel(t, "CMakeCache.txt", "//caf\xe9\nA:BOOL=ON\nHOME:PATH=/café\n")
	require.NoError(t, err)
	require.Empty(t, warnings)
	require.Equal(t, "A", describe(m))
}

func TestACacheIsAConfiguration(t *testing.T) {
	inDir(t, "cache", cacheOfOptions+"//caf\xe9 or café\nGUI:BOOL=AUTO\nNEW:BOOL=ON\nOPEN:UNINITIALIZED=ON\n")
	var warnings []string
	m := flatModel("graph", "with-c++", "PREFIX", "RARE", "GUI", "OPEN")
	c, err := warningReader(&warnings).Configuration("@cache", "--product", m)
	require.NoError(t, err)
	require.Equal(t, models.Product{"graph", "RARE", "GUI"}, c.Selected)
	require.Equal(t, models.Product{"with-c++"}, c.Deselected)
	require.Equal(t, []string{
		`cache:9:1: "AUTO" is neither ON nor OFF; as in CMake, it turns "GUI" on`,
		`cache:10:1: the model has no feature "NEW", so it is ignored`,
	}, warnings)
}

func TestACacheIsASampleOfOneProduct(t *testing.T) {
	inDir(t, "cache", cacheOfOptions)
	products, err := new(Reader).Products("cache", flatModel("graph", "with-c++", "PREFIX", "RARE"))
	require.NoError(t, err)
	require.Len(t, products, 1)
	require.Equal(t, models.Product{"graph", "RARE"}, products[0].Selected)
}

func TestTheCacheOfAnotherProjectIsNoConfiguration(t *testing.T) {
	inDir(t, "cache", cacheOfOptions)
	_, err := new(Reader).Configuration("@cache", "--product", flatModel("A"))
	require.EqualError(t, err, "cache:2:1: unknown feature graph")
}

func TestWritingACacheChangesOnlyItsBools(t *testing.T) {
	const before = "// caf\xe9\r\nA:BOOL=OFF\r\nA:BOOL=TRUE\r\nB:BOOL=1\r\n\"c d\":BOOL=\r\nE=x\r\n" +
		"F:INTERNAL=ON\r\nP:PATH=/usr"
	const after = "// caf\xe9\r\nA:BOOL=OFF\r\nA:BOOL=TRUE\r\nB:BOOL=OFF\r\n\"c d\":BOOL=ON\r\nE:BOOL=OFF\r\n" +
		"F:INTERNAL=ON\r\nP:PATH=/usr\r\nG:BOOL=OFF\r\n"
	m := flatModel("A", "B", "c d", "E", "F", "G")
	product := models.Configuration{Selected: models.Product{"A", "c d", "F"}}
	data, err := Writer{}.CMakeCache("cache", []byte(before), m, product)
	require.NoError(t, err)
	require.Equal(t, after, string(data))

	_, err = Writer{}.CMakeCache("cache", []byte(before), m, models.Configuration{})
	require.EqualError(t, err, "cache:7:1: F would have to change, but its entry is no BOOL")
	_, err = Writer{}.CMakeCache("cache", []byte(twoOptions), m, product)
	require.ErrorContains(t, err, "cache:1:1: expected an entry")
}

func TestAProjectOrItsFolderPointsToTheFileToRead(t *testing.T) {
	inDir(t, "build/CMakeCache.txt", cacheOfOptions, "src/CMakeLists.txt", "project(x)\n", "crate/Cargo.toml", "")
	for path, want := range map[string]string{
		"build":              "did you mean " + filepath.Join("build", "CMakeCache.txt"),
		"crate":              "did you mean " + filepath.Join("crate", "Cargo.toml"),
		"src":                "makes build/CMakeCache.txt",
		"src/CMakeLists.txt": "makes build/CMakeCache.txt",
	} {
		_, err := new(Reader).FeatureModel(path)
		require.ErrorContains(t, err, want)
	}
}
