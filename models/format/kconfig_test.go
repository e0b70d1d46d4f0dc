package format_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/models/format"
)

// A workplace is a current folder with some files, and a reader that keeps its warnings.
type workplace struct {
	format.Reader
	*testing.T
	warnings []string
}

func newWorkplace(t *testing.T, files map[string]string, environment ...string) *workplace {
	content := fstest.MapFS{}
	for path, text := range files {
		content[path] = &fstest.MapFile{Data: []byte(text)}
	}
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, content))
	t.Chdir(folder)
	w := &workplace{T: t}
	w.Warn = func(e *models.Error) { w.warnings = append(w.warnings, e.Error()) }
	w.Kconfig.LookupEnv = func(name string) (string, bool) {
		for _, variable := range environment {
			if value, isSet := strings.CutPrefix(variable, name+"="); isSet {
				return value, true
			}
		}
		return "", false
	}
	return w
}

func (w *workplace) model(path string) *models.FeatureModel {
	w.Helper()
	m, err := w.FeatureModel(path)
	require.NoError(w, err)
	return m
}

// settle returns the lines of the .config that some lines become, without the header.
func (w *workplace) settle(m *models.FeatureModel, lines string) string {
	w.Helper()
	require.NoError(w, os.WriteFile("defconfig", []byte(lines), 0o600))
	c, err := w.Settle("defconfig", m)
	require.NoError(w, err)
	written, err := format.Writer{}.DotConfig(m, c)
	require.NoError(w, err)
	return strings.SplitN(string(written), "\n", 5)[4]
}

func featuresOf(m *models.FeatureModel) string {
	var names []string
	for _, f := range m.Features {
		name := string(f.Name)
		if f.Abstract {
			name = "(" + name + ")"
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

const radio = `
config MODULES
	bool "modules"
	modules
	default y
config RADIO
	tristate "radio"
	default m
config CHANNELS
	int "channels"
	range 1 64
	default 4
	depends on RADIO
config BASE
	hex "base"
	range 0x100 0xfff
config NAME
	string "name"
	default "a \"b\" \\"
config WIDE
	def_bool CHANNELS > 8 && NAME != ""
`

func TestTheFeaturesOfAKconfigTree(t *testing.T) {
	w := newWorkplace(t, map[string]string{"Kconfig": radio})
	m := w.model("Kconfig")
	assert.Equal(t, "MODULES RADIO RADIO=m (CHANNELS<=8) (CHANNELS>=9) (NAME=) WIDE", featuresOf(m))
	id, isKnown := m.Lookup("CONFIG_RADIO=m")
	require.True(t, isKnown)
	assert.Equal(t, models.Position{File: "Kconfig", Line: 6}, m.Features[id].Position)
	assert.Empty(t, w.warnings)
}

func TestKconfigIsKnownByItsNameOrItsContent(t *testing.T) {
	const one = "config A\n\tbool \"caf\xe9 caf\u00e9\"\n"
	files := map[string]string{
		"Kconfig.debug": one, "Config.in.host": one, "top": one, "board.kconfig": "\xef\xbb\xbfconfig A\r\n\tbool \"a\"\r\n",
		"options": "# options\nmainmenu \"m\"\nsource \"Kconfig.debug\"\n", "macros.txt": "x := A\n$(info,x)\nconfig $(x)\n\tbool\n",
	}
	w := newWorkplace(t, files)
	for path := range files {
		m := w.model(path)
		assert.NotNil(t, m.Kconfig, path)
		assert.Equal(t, "A", featuresOf(m), path)
	}
	assert.Empty(t, w.warnings)
	assert.Contains(t, w.Files(), "Kconfig.debug")

	assert.Equal(t, format.Unknown, format.ByName("kconfig.svg"))
	for name, text := range map[string]string{"kconfig.uvl": "features\n\tA\n", "Kconfig-states": "initial menu\nmenu -> menu : ?a\n"} {
		m, _, err := w.ModelFrom(name, strings.NewReader(text))
		require.NoError(t, err)
		assert.Nil(t, m.Kconfig, name)
	}
}

func TestADefconfigTakesDefaultsAndItsLaterLinesWin(t *testing.T) {
	w := newWorkplace(t, map[string]string{"Kconfig": radio})
	m := w.model("Kconfig")
	const rest = "CONFIG_BASE=0x100\nCONFIG_NAME=\"a \\\"b\\\" \\\\\"\n"
	assert.Equal(t, "CONFIG_MODULES=y\nCONFIG_RADIO=m\nCONFIG_CHANNELS=4\n"+rest, w.settle(m, ""))
	assert.Empty(t, w.warnings)
	assert.Equal(t, "CONFIG_MODULES=y\nCONFIG_RADIO=y\nCONFIG_CHANNELS=64\n"+rest+"CONFIG_WIDE=y\n",
		w.settle(m, "CONFIG_WIDE=y\r\n# CONFIG_RADIO is not set\r\nCONFIG_RADIO=y\r\nCONFIG_CHANNELS=99\r\nCONFIG_GONE=y\r\n"))
	assert.Equal(t, []string{
		`defconfig:2: "# CONFIG_RADIO is not set" has no effect: RADIO becomes y; 3 lines in all are without effect`,
	}, w.warnings)
}

func TestBytesThatAreNotUTF8StayAsTheyAre(t *testing.T) {
	w := newWorkplace(t, nil)
	m, _, err := w.ModelFrom("Kconfig", strings.NewReader("config S\n\tstring \"s\"\nconfig B\n\tdef_bool S = \"caf\xe9\"\n"))
	require.NoError(t, err)
	assert.Equal(t, "CONFIG_S=\"caf\xe9\"\nCONFIG_B=y\n", w.settle(m, "CONFIG_S=\"caf\xe9\"\n"))
	assert.Empty(t, w.warnings)
}

func TestEachLineWithoutEffectSaysWhy(t *testing.T) {
	w := newWorkplace(t, map[string]string{"Kconfig": radio})
	m := w.model("Kconfig")
	for line, why := range map[string]string{
		"CONFIG_GONE=y":               "the tree has no such symbol",
		"RADIO=y":                     "the name lacks the prefix CONFIG_; the variable CONFIG_ sets another",
		"CONFIG_MODULES=m":            "that is no value for a symbol of type bool",
		"CONFIG_NAME=bare":            "that is no value for a symbol of type string",
		"\tCONFIG_RADIO=y":            `expected "CONFIG_NAME=value" at the start of the line`,
		"# CONFIG_RADIO is not set\t": "with more at its end, if only a blank, it is just a comment",
		"CONFIG_CHANNELS=0":           "CHANNELS becomes 1",
	} {
		w.warnings = nil
		w.settle(m, line)
		assert.Equal(t, []string{fmt.Sprintf("defconfig:1: %q has no effect: %s", line, why)}, w.warnings)
	}
}

func TestNumbersOfTheClassicDialect(t *testing.T) {
	const tree = "config N\n\tint \"n\"\nconfig ZERO\n\tdef_bool N = 0\nconfig R\n\tint \"r\"\n\trange 2 5\n\tdefault 3\n"
	w := newWorkplace(t, map[string]string{"Kconfig": tree}, "CONFIG_=")
	assert.Equal(t, "N=0\nZERO=y\nR=5\n", w.settle(w.model("Kconfig"), "R=9\n"))
	w.Kconfig.Dialect = format.DialectClassic
	m := w.model("Kconfig")
	assert.Equal(t, "N=\nR=4\n", w.settle(m, "stray\nlines\nR=4\n"))
	assert.Equal(t, "N=\nR=3\n", w.settle(m, "R=9\n"))

	c, err := w.Configuration("@defconfig", "--product", m)
	require.NoError(t, err)
	assert.Equal(t, models.Product{"N<=-1"}, c.Selected)
	written, err := format.Writer{}.DotConfig(m, models.Configuration{Selected: models.Product{"N>=1"}})
	require.NoError(t, err)
	assert.Contains(t, string(written), "\nN=1\nR=3\n")
}

func TestAProductKeepsItsValuesAsFarAsItsFeaturesAllow(t *testing.T) {
	w := newWorkplace(t, map[string]string{"Kconfig": radio, "mine": "CONFIG_CHANNELS=7\nCONFIG_NAME=\"mine\"\n"})
	m := w.model("Kconfig")
	c, err := w.Configuration("@mine", "--product", m)
	require.NoError(t, err)
	assert.Equal(t, models.Product{"MODULES", "RADIO", "RADIO=m", "CHANNELS<=8"}, c.Selected)
	assert.Equal(t, models.Product{"CHANNELS>=9", "NAME=", "WIDE"}, c.Deselected)
	written, err := format.Writer{}.DotConfig(m, c)
	require.NoError(t, err)
	assert.Contains(t, string(written), "CONFIG_CHANNELS=7\nCONFIG_BASE=0x100\nCONFIG_NAME=\"mine\"\n")

	c.Selected = models.Product{"RADIO", "CHANNELS>=9", "WIDE"}
	written, err = format.Writer{}.DotConfig(m, c)
	require.NoError(t, err)
	assert.Contains(t, string(written), "CONFIG_RADIO=y\nCONFIG_CHANNELS=9\n")

	_, err = format.Writer{}.DotConfig(m, models.Configuration{Selected: models.Product{"WIDE"}})
	assert.EqualError(t, err, `this is no product: the configurator gives WIDE the value "n"`)
	for _, invalid := range []models.Product{{"RADIO=m"}, {"RADIO", "CHANNELS<=8", "CHANNELS>=9"}} {
		_, err = format.Writer{}.DotConfig(m, models.Configuration{Selected: invalid})
		assert.ErrorContains(t, err, "this is no product")
	}
}

func TestNumbersThatAreComparedKeepTheirOrderAndTheirValues(t *testing.T) {
	const tree = "config A\n\tint \"a\"\n\tdefault 10\nconfig B\n\tint \"b\"\nconfig X\n\tdef_bool A > B\n"
	const lines = "CONFIG_A=700\nCONFIG_B=500\nCONFIG_X=y\n"
	w := newWorkplace(t, map[string]string{"Kconfig": tree, "mine": lines})
	m := w.model("Kconfig")
	c, err := w.Configuration("@mine", "--product", m)
	require.NoError(t, err)
	assert.Equal(t, models.Product{"A=12", "B=11", "X"}, c.Selected)
	written, err := format.Writer{}.DotConfig(m, c)
	require.NoError(t, err)
	assert.Contains(t, string(written), lines)
}

func TestAListBringsTheValuesThatItNamesAndNoOthers(t *testing.T) {
	w := newWorkplace(t, map[string]string{
		"Kconfig": "config S\n\tstring \"s\"\nconfig B\n\tdef_bool S = \"a, b\"\n",
		"own.csv": "\"S=a, b\",B\n1,1\n",
		"new.csv": "\"S=a, b\",S=x y,B\n0,1,0\n",
	})
	m := w.model("Kconfig")
	for _, c := range [][2]string{{"own.csv", "(S=a, b) B"}, {"new.csv", "(S=a, b) (S=x y) B"}} {
		_, err := w.Products(c[0], m)
		require.NoError(t, err)
		assert.Equal(t, c[1], featuresOf(m))
	}
}

func TestInAFolderEveryFileCountsThatLooksLikeAConfiguration(t *testing.T) {
	w := newWorkplace(t, map[string]string{
		"Kconfig":             radio,
		"names":               "RADIO\nRADIO=m\n",
		"only-modules":        "RADIO=m\n",
		"configs/.config":     "CONFIG_RADIO=y\n",
		"configs/a_defconfig": "# CONFIG_RADIO is not set\n",
		"configs/b.config":    "",
		"configs/README":      "Set\nCONFIG_RADIO=y\nfor the radio.\n",
		"configs/Makefile":    "CC=gcc\n",
		"configs/logo.png":    "\x89PNG\x00",
		"configs/notes.xml":   "<notes/>",
	})
	m := w.model("Kconfig")
	products, err := w.Products("configs", m)
	require.NoError(t, err)
	var got []string
	for _, p := range products {
		got = append(got, filepath.Base(p.Position.File)+": "+p.Selected.String())
	}
	assert.Equal(t, []string{
		`.config: MODULES,RADIO,"CHANNELS<=8"`, `a_defconfig: MODULES,"CHANNELS<=8"`, `b.config: MODULES,RADIO,"RADIO=m","CHANNELS<=8"`,
	}, got)

	for _, list := range []string{"@names", "@only-modules"} {
		c, err := w.Configuration(list, "--only", m)
		require.NoError(t, err)
		assert.Contains(t, c.Selected, models.FeatureName("RADIO=m"))
		assert.NotContains(t, c.Selected, models.FeatureName("MODULES"))
	}
}

func TestProbesAreReadBackOrGuessed(t *testing.T) {
	const tree = `
config VERSION
	int
	default $(shell,cc-version)
config HAS_LTO
	def_bool $(shell,try lto) && VERSION >= 12
config LTO
	bool "lto"
	depends on HAS_LTO
config SLOW
	def_bool !$(shell,try fast)
`
	w := newWorkplace(t, map[string]string{"Kconfig": tree, "real": "CONFIG_VERSION=14\nCONFIG_HAS_LTO=y\nCONFIG_LTO=y\nCONFIG_SLOW=y\n"})
	m := w.model("Kconfig")
	assert.Equal(t, []string{"$(shell,try lto)", "$(shell,try fast)", "$(shell,cc-version)"}, m.Kconfig.Probes())
	c, err := w.Configuration("@real", "--product", m)
	require.NoError(t, err)
	assert.Equal(t, models.Product{"VERSION>=12", "HAS_LTO", "$(shell,try lto)", "LTO", "SLOW", "$(shell,cc-version)>=12"}, c.Selected)
	require.Len(t, w.warnings, 1)
	assert.Contains(t, w.warnings[0], "3 probes were not run")

	product := models.Product{"VERSION<=11", "$(shell,try lto)", "$(shell,try fast)", "$(shell,cc-version)<=11"}
	written, err := format.Writer{}.DotConfig(m, models.Configuration{Selected: product})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile("written", written, 0o600))
	c, err = w.Configuration("@written", "--product", m)
	require.NoError(t, err)
	assert.Equal(t, product, c.Selected)
}

func TestFormulasCompareSymbolsWithValues(t *testing.T) {
	w := newWorkplace(t, map[string]string{"Kconfig": radio})
	m := w.model("Kconfig")
	for text, want := range map[string]string{
		"RADIO=y":                    `RADIO & !"RADIO=m"`,
		"CONFIG_RADIO = m":           `"CONFIG_RADIO=m"`,
		"RADIO=n | WIDE=y":           "!RADIO | WIDE",
		"WIDE=m => RADIO!=m":         `false => !"RADIO=m"`,
		"CHANNELS=16 & CHANNELS>=-1": `"CHANNELS=16" & "CHANNELS>=-1"`,
		`NAME="a b" & BASE<0x200`:    `"NAME=a b" & "BASE<0x200"`,
	} {
		c, err := format.ParseFormulaOn(m, text, "--where")
		require.NoError(t, err)
		require.NoError(t, m.Check(c))
		assert.Equal(t, want, c.Formula.String())
	}
	for text, want := range map[string]string{
		"RADOI=y":        "--where:1:1: unknown feature RADOI; did you mean RADIO?",
		"CHANNELS=0x1":   `--where:1:1: "0x1" is no value for the int CHANNELS`,
		"RADIO>=m":       `--where:1:1: expected "=" or "!=" and then y, m or n after RADIO`,
		"WIDE & RADIO=Y": `--where:1:8: expected "=" or "!=" and then y, m or n after RADIO`,
	} {
		c, err := format.ParseFormulaOn(m, text, "--where")
		if err == nil {
			err = m.Check(c)
		}
		assert.ErrorContains(t, err, want)
	}
	other, _, err := w.ModelFrom("m.uvl", strings.NewReader("features\n\tA\n"))
	require.NoError(t, err)
	_, err = format.ParseFormulaOn(other, "A=m", "--where")
	assert.ErrorContains(t, err, "expected an operator")
	_, _, err = w.ModelFrom("m.iofts", strings.NewReader("features f\ninitial s\ns -> s : ?a [f=m]\n"))
	assert.ErrorContains(t, err, `unknown feature "f=m"`)
}

func TestGuardsCompareSymbolsWithValues(t *testing.T) {
	w := newWorkplace(t, map[string]string{
		"Kconfig":    radio,
		"spec.iofts": "featuremodel \"Kconfig\"\nconstraint WIDE=n\ninitial s\ns -> s : ?a [CHANNELS=2 & RADIO=y]\n",
		"impl.iofts": "var x: 0..1 = 0\ncomponent c [RADIO=m]\ninitial s\ns -> s : ?a [x == 0 & (CHANNELS = 3 | WIDE=y)]\nend\n",
	})
	spec, err := w.Behaviour("spec.iofts")
	require.NoError(t, err)
	assert.Equal(t, "!WIDE", spec.Constraints[0].Formula.String())
	assert.Equal(t, `"CHANNELS=2" & (RADIO & !"RADIO=m")`, spec.Transitions[0].Guard.String())
	impl, err := w.Implementation("impl.iofts")
	require.NoError(t, err)
	assert.Equal(t, `"RADIO=m" & ("CHANNELS=3" | WIDE)`, impl.Transitions[0].Guard.String())
	assert.NoError(t, spec.Features.Check(append(spec.Conditions(), impl.Conditions()...)...))
}
