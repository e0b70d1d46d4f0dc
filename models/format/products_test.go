package format

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/internal/text"
)

const storedProducts = "testdata/stored/products.csv"

func modelWith[Name ~string](names ...Name) *models.FeatureModel {
	m := &models.FeatureModel{}
	for _, name := range names {
		m.Add(models.Feature{Name: models.FeatureName(name)})
	}
	return m
}

func selectedIn(products []models.Configuration) (selected [][]models.FeatureName) {
	for _, c := range products {
		selected = append(selected, c.Selected)
	}
	return selected
}

// readerOf returns a reader for which every file has the content.
func readerOf(content string) *Reader {
	return &Reader{open: func(path string) (*text.File, error) { return text.Decode(path, []byte(content)) }}
}

func TestAStoredSampleStillOpensAndIsWrittenTheSame(t *testing.T) {
	m := modelWith("Phone", "a, b", "=1+1", "007", `say "hi"`, "'quoted", "Größe", "12")
	products, err := new(Reader).Products(storedProducts, m)
	require.NoError(t, err)
	want := [][]models.FeatureName{
		{"Phone", "=1+1", `say "hi"`, "Größe"},
		{"Phone", "a, b", "007", "'quoted", "12"},
		{"Phone"},
	}
	require.Equal(t, want, selectedIn(products))
	require.Equal(t, models.Product{"a, b", "007", "'quoted", "12"}, products[0].Deselected)
	require.Equal(t, storedProducts+":3", products[1].Position.String())

	second, err := new(Reader).Configuration("@"+storedProducts+":2", "--product", m)
	require.NoError(t, err)
	require.Equal(t, products[1], second)

	var out bytes.Buffer
	require.NoError(t, Writer{}.Products(&out, m, slices.Values(want)))
	stored, err := new(Reader).Text(storedProducts)
	require.NoError(t, err)
	require.Equal(t, stored, out.String())
}

func TestAnyNameReadsBackAndStartsNoFormula(t *testing.T) {
	name := rapid.StringOfN(rapid.RuneFrom([]rune("a01 ,;\t\n\"'=+-@#<.é＝")), 1, 4, -1)
	seeded.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfNDistinct(name, 1, 4, rapid.ID).Draw(t, "names")
		m := modelWith(names...)
		want := make([][]models.FeatureName, 3)
		for n := range want {
			want[n] = []models.FeatureName{}
			for _, f := range m.Features {
				if rapid.Bool().Draw(t, "on") {
					want[n] = append(want[n], f.Name)
				}
			}
		}
		var out strings.Builder
		require.NoError(t, Writer{}.Products(&out, m, slices.Values(want)))
		got, err := readerOf(out.String()).Products("s.csv", m)
		require.NoError(t, err)
		require.Equal(t, want, selectedIn(got))
		for _, name := range names {
			require.NotRegexp(t, `^"?[-=+@＝\t]`, textCell(name))
		}
	})
}

func TestProductsAsPeopleSaveThem(t *testing.T) {
	m := modelWith("A", "B", "C")
	for _, content := range []string{
		"\ufeffA,B,C\r\n1,0,1\r\n0,1,0",
		"sep=;\nA;B;C\n1,00;0,00;1\n0;1;0\n;;\n",
		"A\tB\tC\t\nTRUE\tFALSE\tTRUE\t\nno\tyes\tno\t\n",
		"Products for A, March\n\n\"A\", \"B\", C \n1, 0, 1\n# the small one\n0.0,1.0,0.0\n",
		"Product,A,C,B\nlarge,1,1,0\nsmall,0,0,1\n",
		"a,Remarks,b,c\n1E+00,slow,0.00E+00,1\n0,,1,0\n",
		"A,B,C\n1,0,1\n#####,,\n#1,1,1\n#TODO\n0,1,0\n",
		",A,B,C\n0,1,0,1\n1,0,1,0\n",
	} {
		got, err := readerOf(content).Products("s.csv", m)
		require.NoError(t, err, content)
		require.Equal(t, [][]models.FeatureName{{"A", "C"}, {"B"}}, selectedIn(got), content)
	}
}

func TestBadListsOfProducts(t *testing.T) {
	m := modelWith("Alpha", "B")
	for _, c := range []struct{ content, path, want string }{
		{"Alpah,B\n1,0\n", "s:1", "s:1:1: unknown feature Alpah; did you mean Alpha?"},
		{"x,y\n1,0\n", "s:1", `s:1:1: expected a header with the names of features, found "x"`},
		{"Alpha,B,B\n1,0,0\n", "s:1", "s:1:9: the feature B has two columns"},
		{"Alpha,B\n1,2\n", "s:1", `s:2:3: expected 1 or 0 for B, found "2"`},
		{"Alpha,B\n1,\n", "s:1", `s:2:3: expected 1 or 0 for B, found ""`},
		{"Alpha,B\n1,0\n#N/A,1\n", "s:1", `s:3:1: expected 1 or 0 for Alpha, found "#N/A"`},
		{"Alpha,B\n1,0\n#DIV/0!,1\n", "s:1", `s:3:1: expected 1 or 0 for Alpha, found "#DIV/0!"`},
		{"Alpha,B\n1,0\n1\n", "s:1", "s:3: the row ends before the column of B"},
		{"Alpha,B\n1,0,1\n", "s:1", `s:2:5: found "1" in a column without a name`},
		{"1,1\nAlpha,B\n1,0\n", "s:1", "s:1:1: expected the names of features above this product"},
		{
			"Alpha,B\n", "s:1",
			"s: expected a header with the names of features, and then a row of 1s and 0s for each product",
		},
		{"\n", "p.xml", "p.xml: the file is empty; expected a FeatureIDE configuration"},
		{"Alpha,B\n1,0\n", "s:2", "s: there is no product 2: they are numbered from 1 to 1"},
		{"Alpha,B\n1,0\n", "s:0", "s: there is no product 0: they are numbered from 1 to 1"},
		{"Alpha,B\n1,0\n0,1\n", "s", "s: the file lists 2 products; name one, as in @s:1"},
	} {
		_, err := readerOf(c.content).Configuration("@"+c.path, "--product", m)
		require.EqualError(t, err, c.want)
	}
}

func TestAFolderIsReadInTheOrderOfItsNumbers(t *testing.T) {
	m := modelWith("F2", "F9", "F10")
	dir := t.TempDir()
	_, err := new(Reader).Products(dir, m)
	require.ErrorContains(t, err, "the folder has no configuration")
	for _, f := range m.Features {
		data := Writer{}.Configuration(m, models.Product{f.Name})
		require.NoError(t, os.WriteFile(fmt.Sprintf("%s/%s.xml", dir, f.Name), data, 0o666))
	}
	require.NoError(t, os.WriteFile(dir+"/notes.txt", []byte("not a product"), 0o666))
	got, err := new(Reader).Products(dir, m)
	require.NoError(t, err)
	require.Equal(t, [][]models.FeatureName{{"F2"}, {"F9"}, {"F10"}}, selectedIn(got))
	_, err = new(Reader).Configuration("@"+dir, "--product", m)
	require.EqualError(t, err, dir+": the folder lists 3 products; name one, as in @"+dir+":1")
}

func TestAHeadingNeedNotKeepTheBlanksAroundAName(t *testing.T) {
	got, err := readerOf("A, lead,trail\n0,1,1\n").Products("s.csv", modelWith("A", " lead", "trail "))
	require.NoError(t, err)
	require.Equal(t, [][]models.FeatureName{{" lead", "trail "}}, selectedIn(got))
}

func TestOneConfigurationIsAListOfOne(t *testing.T) {
	m := modelWith("A", "B", "C")
	for path, content := range map[string]string{
		".config":    "CONFIG_A=y\n# CONFIG_B is not set\nCONFIG_C=m\n",
		"defconfig":  "CONFIG_A=y\nCONFIG_C=y\n",
		"old.config": "A\nC\n",
		"p.csvconf":  "A,True\nB,False\nC,True\n",
	} {
		got, err := readerOf(content).Products(path, m)
		require.NoError(t, err, path)
		require.Equal(t, [][]models.FeatureName{{"A", "C"}}, selectedIn(got), path)
	}
	for _, path := range []string{"cut-short.csv", "cut-short.txt"} {
		_, err := readerOf("A,B,C\n").Products(path, m)
		require.ErrorContains(t, err, "a row of 1s and 0s", path)
	}
}

func TestANameThatASpreadsheetWouldChangeIsMarkedAsText(t *testing.T) {
	for _, name := range []string{"TRUE", "false", "1.10", "1e5", "007", "3/4", "50%", "MAR1", "2-Sep-7"} {
		require.Equal(t, "'"+name, textCell(name))
	}
	for _, name := range []string{"TrueType", "3D", "Mar", "64", "x86-64"} {
		require.Equal(t, name, textCell(name))
	}
}
