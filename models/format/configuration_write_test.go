package format

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestEveryFormatOfAConfigurationReadsBack(t *testing.T) {
	inDir(t)
	names := models.Product{"A", "CONFIG_A", "CONFIG_B", "C", "two words", "a,b", "# c", "HZ=100", "d-e", "True"}
	m := flatModel(names...)
	for _, file := range []string{"p.xml", "p.csv", "p.tsv", "p.csvconf", ".config", "CMakeCache.txt", "p.txt", "p"} {
		for _, selected := range []models.Product{names, names[:1], names[1:4], names[4:7], names[7:], {}} {
			data, err := Writer{}.ConfigurationFile(file, m, models.Configuration{Selected: selected})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(file, data, 0o600))
			c, err := new(Reader).Configuration("@"+file, "", m)
			require.NoError(t, err, "%s:\n%s", file, data)
			require.ElementsMatch(t, selected, c.Selected, "%s:\n%s", file, data)
		}
	}
}

func TestANameThatAConfigurationCannotHold(t *testing.T) {
	m := flatModel("two\nlines")
	_, err := Writer{}.ConfigurationFile("out/p.csvconf", m, models.Configuration{})
	require.EqualError(t, err, `a file such as p.csvconf cannot hold the name e"two\nlines"; use .xml or .csv`)
	data, err := Writer{}.ConfigurationFile("p.txt", m, models.Configuration{Selected: models.Product{"two\nlines"}})
	require.NoError(t, err)
	require.Equal(t, "e\"two\\nlines\"\n", string(data))
}

func TestATSVFileHasTabs(t *testing.T) {
	product := models.Configuration{Selected: models.Product{"B"}}
	data, err := Writer{}.ConfigurationFile("p.tsv", flatModel("A", "B"), product)
	require.NoError(t, err)
	require.Equal(t, "A\tB\n0\t1\n", string(data))
}

// Features such as B=m make lines of a list look like those of a .config, all the more if that has no prefix.
func TestEveryFormatIsAStartForAKconfigTree(t *testing.T) {
	inDir(t)
	const tree = `config MODULES
	def_bool y
	modules
config A
	bool "a"
config B
	tristate "b"
config C
	tristate "c"
`
	for _, prefix := range []string{"CONFIG_", ""} {
		var r Reader
		r.Kconfig.LookupEnv = func(name string) (string, bool) { return prefix, name == "CONFIG_" }
		m, _, err := r.ModelFrom("Kconfig", strings.NewReader(tree))
		require.NoError(t, err)
		r.Warn = func(w *models.Error) { t.Error(w) }
		product := models.Configuration{Selected: models.Product{"MODULES", "A", "B", "B=m"}}
		for _, file := range []string{"p.xml", "p.csv", "p.tsv", "p.csvconf", ".config", "p.txt"} {
			data, err := Writer{}.ConfigurationFile(file, m, product)
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(file, data, 0o600))
			r.Stdin, r.stdinIsRead = strings.NewReader(string(data)), false
			for _, path := range []string{file, StdinPath} {
				c, err := r.Settle(path, m)
				require.NoError(t, err, file)
				require.Equal(t, product.Selected, c.Selected, file)
			}
		}
	}
}
