package evaluate_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/internal/kconfig/kconfigtest"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

// withRandomTrees runs a property for each dialect whose configurator is installed, on a tree in a folder.
func withRandomTrees(t *testing.T, property func(*rapid.T, tree)) {
	for _, isClassic := range []bool{false, true} {
		t.Run(fmt.Sprint("classic=", isClassic), func(t *testing.T) {
			t.Parallel()
			tr := tree{conf: kconfigtest.Find(t, isClassic), folder: t.TempDir()}
			seeded.Check(t, func(t *rapid.T) {
				tr.seed = kconfigtest.Seed(t)
				tr.text, tr.symbols = kconfigtest.Tree(tr.seed, kconfigtest.Shape{IsClassic: isClassic, IsPortable: true})
				tr.reader = &format.Reader{Kconfig: format.KconfigOptions{
					Dialect:   format.DialectCurrent,
					LookupEnv: func(string) (string, bool) { return "", false },
				}}
				if isClassic {
					tr.reader.Kconfig.Dialect = format.DialectClassic
				}
				var err error
				tr.model, err = tr.reader.FeatureModel(tr.write(t, "Kconfig", tr.text))
				require.NoError(t, err, tr.text)
				property(t, tr)
			})
		})
	}
}

type tree struct {
	conf         kconfigtest.Configurator
	folder, text string
	seed         uint64
	symbols      []kconfigtest.Symbol
	reader       *format.Reader
	model        *models.FeatureModel
}

func (tr tree) write(t *rapid.T, name, content string) (path string) {
	path = filepath.Join(tr.folder, name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// settable returns the symbols that the n'th file may set. With two classic numbers out of range, of which one bears on
// the other's range, the configurator goes by the order of its hash table. So there a file sets only one.
func (tr tree) settable(n uint64) []kconfigtest.Symbol {
	numbers := uint64(0)
	return slices.DeleteFunc(slices.Clone(tr.symbols), func(s kconfigtest.Symbol) bool {
		if s.Type != "int" && s.Type != "hex" || tr.reader.Kconfig.Dialect == format.DialectCurrent {
			return false
		}
		numbers++
		return numbers%2 == n%2
	})
}

func TestAnyFileBecomesWhatTheConfiguratorMakesOfIt(t *testing.T) {
	const filesPerTree = 4
	withRandomTrees(t, func(t *rapid.T, tr tree) {
		for n := range uint64(filesPerTree) {
			lines := kconfigtest.DotConfig(tr.seed+n, tr.settable(n))
			want, _ := tr.conf.Settle(t, tr.folder, lines)
			c, err := tr.reader.Settle(tr.write(t, "defconfig", lines), tr.model)
			require.NoError(t, err)
			got, err := format.Writer{}.DotConfig(tr.model, c)
			require.NoError(t, err)
			require.Equal(t, want, string(got), "%s\nwith\n%s", tr.text, lines)
		}
	})
}

func TestTheConfiguratorLeavesProductsUnchangedAndWarnsOfTheSameSymbols(t *testing.T) {
	const productsPerTree = 4
	withRandomTrees(t, func(t *rapid.T, tr tree) {
		prepared, err := engine.Prepare(tr.model)
		require.NoError(t, err)
		for product, err := range prepared.UniformProducts(t.Context(), productsPerTree, tr.seed) {
			require.NoError(t, err)
			written, err := format.Writer{}.DotConfig(tr.model, models.Configuration{Selected: product})
			require.NoError(t, err, "%v of\n%s", product, tr.text)
			settled, warned := tr.conf.Settle(t, tr.folder, string(written))
			require.Equal(t, settled, string(written), tr.text)
			var unmet []string
			for _, u := range prepared.UnmetIn(product) {
				unmet = append(unmet, string(u.Symbol))
			}
			slices.Sort(unmet)
			require.Equal(t, warned, slices.Compact(unmet), "%s\nwith\n%s", tr.text, written)
		}
	})
}
