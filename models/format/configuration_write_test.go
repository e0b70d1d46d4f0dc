package format

import (
	"os"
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
