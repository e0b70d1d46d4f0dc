package format

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

var configured = flatModel("A", "B", "C", "b c", "d,e", "Rye", "Rye ", "CONFIG_K", "HZ=100", "x-y")

func TestConfigurationFiles(t *testing.T) {
	for name, c := range map[string]struct{ content, on, off, warning string }{
		"manual and automatic": {
			content: `<configuration><feature manual="selected" name="A"/><feature automatic="unselected" name="B"/>
				<feature automatic="undefined" manual="unselected" name="Rye "/><feature name="C"/>
				<feature automatic="selected" manual="undefined" name="Rye"><attribute/></feature></configuration>`,
			on: "A,Rye", off: `B,"Rye "`,
		},
		"unknown and off": {
			content: `<configuration><feature manual="selected" name=" A"/>` + "\n" +
				`<feature manual="unselected" name="Z"/></configuration>`,
			on: "A", warning: `c:2:1: the model has no feature "Z", so it is ignored`,
		},
		"one line":           {content: "A  x-y\tC A\n", on: `A,"x-y",C`},
		"one line in quotes": {content: `A "b c" C`, on: `A,"b c",C`},
		"exact names":        {content: "Rye \n b c \nHZ=100\n", on: `"Rye ","b c","HZ=100"`},
		"flamapy": {
			content: "A,True\nB, false\n\"d,e\",True\nRye ,False\nC,8\n",
			on:      `A,"d,e",C`, off: `B,"Rye "`,
		},
		"for Excel":   {content: "sep=;\nA;True\n", on: "A"},
		"spreadsheet": {content: "\"A\";\"TRUE\";\n;;\nB\tFALSE\n", on: "A", off: "B"},
		"Kconfig": {
			content: "#\n# General setup\nCONFIG_A=y\nB=m\n# CONFIG_C is not set\nK=n # no\n",
			on:      "A,B", off: "C,CONFIG_K",
		},
		"Kconfig, typed by hand": {
			content: "#A\u00a0is  not\tset\n# B is not set # slow\n# CONFIG_C is not set.\n# Rye is not set here\n",
			off:     "A,B,C",
		},
		"Kconfig, only off": {content: "# A is not set\n", off: "A"},
		"Kconfig values":    {content: "A=\"a,True\"\nB=0x10\nC=0\nRye=\"\"\nCONFIG_K=-1\n", on: "A,B,CONFIG_K"},
		"Kconfig, other symbols": {
			content: "A=y\nY=y\n# Z is not set\nCONFIG_HZ=100\n", on: `A,"HZ=100"`,
			warning: `c:2:1: the model has no feature "Y", so it is ignored; in all, 2 names are`,
		},
		"empty": {warning: "c: the configuration is empty: it turns no feature on or off"},
		"empty XML": {
			content: "<configuration/>",
			warning: "c: the configuration is empty: it turns no feature on or off",
		},
	} {
		t.Run(name, func(t *testing.T) {
			inDir(t, "c", c.content)
			var warnings []string
			got, err := warningReader(&warnings).Configuration("@c", "--tested", configured)
			require.NoError(t, err)
			require.Equal(t, c.on, got.Selected.String())
			require.Equal(t, c.off, got.Deselected.String())
			require.Equal(t, models.Position{File: "c"}, got.Position)
			if c.warning == "" {
				require.Empty(t, warnings)
			} else {
				require.Equal(t, []string{c.warning}, warnings)
			}
		})
	}
}

func TestMistakesInConfigurations(t *testing.T) {
	feature := func(attributes string) string {
		return "<configuration>\n<feature " + attributes + "/></configuration>"
	}
	for _, c := range [][2]string{
		{"A,False\n\nA,True\n", "3:1: the feature A is turned on here, but line 1 turns it off"},
		{"A,True\nB,Flase\n", `2:1: expected True or False after the name of the feature, found "Flase"`},
		{"A,True\nB,0\n", `2:1: expected True or False after the name of the feature, found "0"`},
		{"A,True\nB,\n", `2:1: expected True or False after the name of the feature, found ""`},
		{"A=no\n", `1:1: expected y, m, n, a number or a string in quotes, found "no"`},
		{"A=y\nwhat now\n", `2:1: expected "SYMBOL=value" or "# SYMBOL is not set", found "what now"`},
		{"Rie=y\n", "1:1: unknown feature Rie; did you mean Rye?"},
		{"A  Rie\n", "1:4: unknown feature Rie; did you mean Rye?"},
		{"b cc\n", `1:1: unknown feature "b cc"; did you mean "b c"?`},
		{"<html/>", "1:1: expected <configuration>, found <html>"},
		{feature(`manual="selected" name="Rie"`), "2:1: unknown feature Rie; did you mean Rye?"},
		{
			feature(`manual="selected" automatic="unselected" name="A"`),
			`2:1: the feature "A" is turned both on and off: manual is selected, and automatic is unselected`,
		},
		{
			feature(`manual="off" name="A"`),
			`2:1: expected selected, unselected or undefined as the value of manual, found "off"`,
		},
	} {
		inDir(t, "c", c[0])
		_, err := new(Reader).Configuration("@c", "--tested", configured)
		require.EqualError(t, err, "c:"+c[1])
	}
}

func TestAFeatureMayBeCalledTrue(t *testing.T) {
	m := flatModel("A", "B", "True")
	inDir(t, "list", "A,True\n", "rows", "A,True\nB,False\n", "one.csvconf", "A,True\n")
	for text, want := range map[string]models.Product{"@list": {"A", "True"}, "@rows": {"A"}, "@one.csvconf": {"A"}} {
		got, err := new(Reader).Product(text, "--tested", m)
		require.NoError(t, err)
		require.Equal(t, want, got, text)
	}
}

func TestAWrittenConfigurationDecidesEveryFeature(t *testing.T) {
	on := models.Product{"Rye ", "<a & \"b\">", "two\r\nlines", ""}
	off := models.Product{"Rye", " Rye", "\ttab\x01"}
	m := flatModel(append(on[:len(on):len(on)], off...)...)
	inDir(t, "c.xml", string(Writer{}.Configuration(m, on)))
	got, err := new(Reader).Configuration("@c.xml", "--tested", m)
	require.NoError(t, err)
	require.Equal(t, on, got.Selected)
	require.Equal(t, off, got.Deselected)
}

func TestProducts(t *testing.T) {
	m := flatModel("a", "b c", "d,e")
	inDir(t,
		"list", "\uFEFF# chosen\r\nd,e\r\n\r\n\"b c\" \r\n",
		"config.xml", string(Writer{}.Configuration(m, models.Product{"b c"})))
	for text, want := range map[string]models.Product{
		"": {}, "a , b c": {"a", "b c"}, `a,"d,e"`: {"a", "d,e"}, "@list": {"d,e", "b c"}, "@config.xml": {"b c"},
	} {
		got, err := new(Reader).Product(text, "--tested", m)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	_, err := new(Reader).Product("a,bc", "--tested", m)
	require.EqualError(t, err, `--tested:1:3: unknown feature bc; did you mean "b c"?`)
}

func TestAKconfigSymbolIsFirstTakenAsItIs(t *testing.T) {
	inDir(t, "c", "CONFIG_A=y\nA=n\n")
	got, err := new(Reader).Configuration("@c", "--tested", flatModel("A", "CONFIG_A", "CONFIG_CONFIG_A"))
	require.NoError(t, err)
	require.Equal(t, models.Product{"CONFIG_A"}, got.Selected)
	require.Equal(t, models.Product{"A"}, got.Deselected)
}

func TestABadKconfigValueIsQuotedAsWritten(t *testing.T) {
	inDir(t, "config", "CONFIG_A=0XFF\nCONFIG_B=Maybe\n")
	_, err := new(Reader).Configuration("@config", "", flatModel("A", "B"))
	require.EqualError(t, err, `config:2:1: expected y, m, n, a number or a string in quotes, found "Maybe"`)
}
