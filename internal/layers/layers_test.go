// Package layers_test keeps the imports of the module in order.
package layers_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A folder is the path of a package within the module, such as "engine/runner".
type folder string

// isIn reports whether f is the other folder, or lies below it.
func (f folder) isIn(other folder) bool { return strings.HasPrefix(string(f)+"/", string(other)+"/") }

// layers lists the parts of the module from the bottom up. No package imports a later layer. A package belongs to
// the first layer that has a folder which holds it.
var layers = [][]folder{
	{"bdd", "sat", "models", "internal"},
	{"engine/internal/halt"},
	{"engine/internal/features"},
	{"engine/internal/behaviour"},
	{"engine/internal/programs"},
	{"engine/internal/session"},
	{"engine"},
	{"bench"},
	{"cmd"},
}

// layerOf returns an index into layers, or -1. A package of engine/internal must be in a layer of its own there.
func layerOf(f folder) int {
	return slices.IndexFunc(layers, func(layer []folder) bool {
		return slices.ContainsFunc(layer, func(top folder) bool {
			return f.isIn(top) && f.isIn("engine/internal") == top.isIn("engine/internal")
		})
	})
}

func TestImportsRunOneWay(t *testing.T) {
	for importer, all := range readImports(t) {
		require.GreaterOrEqual(t, layerOf(importer), 0, "%s is in no layer", importer)
		for _, imported := range all {
			assert.LessOrEqual(t, layerOf(imported), layerOf(importer), "%s imports %s", importer, imported)
		}
	}
}

func TestTheLibrariesDoNotDependOnOneAnother(t *testing.T) {
	libraries := []folder{"bdd", "sat", "models"}
	imports := readImports(t)
	for _, library := range libraries {
		require.Contains(t, imports, library)
		for _, dependency := range imports.dependenciesOf(library) {
			isOther := !dependency.isIn(library) && slices.ContainsFunc(libraries, dependency.isIn)
			assert.False(t, isOther, "%s depends on %s", library, dependency)
		}
	}
}

// The reference interpreter checks the answers of the rest, so a mistake in shared code would confirm itself.
func TestTheReferenceSharesNothingButHalt(t *testing.T) {
	const reference folder = "engine/internal/behaviour/reference"
	for _, dependency := range readImports(t).dependenciesOf(reference) {
		isShared := dependency.isIn("engine") && !dependency.isIn(reference) && dependency != "engine/internal/halt"
		assert.False(t, isShared, "%s depends on %s", reference, dependency)
	}
}

// A graph has, for each package, those of the module that it imports.
type graph map[folder][]folder

// dependenciesOf returns the packages in a folder, and all that they import, directly or not.
func (g graph) dependenciesOf(top folder) []folder {
	var found []folder
	for f := range g {
		if f.isIn(top) {
			found = append(found, f)
		}
	}
	for next := 0; next < len(found); next++ {
		for _, imported := range g[found[next]] {
			if !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found
}

// readImports reads the files for every platform. It leaves out tests, which may look at a package from above.
func readImports(t *testing.T) graph {
	module := os.DirFS("../..")
	imports := graph{}
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && isIgnored(entry.Name()):
			return fs.SkipDir
		case !entry.IsDir() && strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			importer := folder(path.Dir(name))
			imports[importer] = append(imports[importer], importsOf(t, module, name)...)
		}
		return nil
	})
	require.NoError(t, err)
	require.Contains(t, imports["cmd/spinal"], folder("engine"), "the imports were not found")
	return imports
}

// isIgnored reports whether the go command looks for no packages in a folder of that name.
func isIgnored(name string) bool {
	return name == "testdata" || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_")
}

func importsOf(t *testing.T, module fs.FS, name string) (imports []folder) {
	text, err := fs.ReadFile(module, name)
	require.NoError(t, err)
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	require.NoError(t, err)
	for _, spec := range file.Imports {
		imported, err := strconv.Unquote(spec.Path.Value)
		require.NoError(t, err)
		if within, isOurs := strings.CutPrefix(imported, "spinal/"); isOurs {
			imports = append(imports, folder(within))
		}
	}
	return imports
}
