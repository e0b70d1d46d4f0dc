package format

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func piped(content string) *Reader { return &Reader{Stdin: strings.NewReader(content)} }

func TestEveryFormatIsKnownWithoutAName(t *testing.T) {
	const fts = `<fts><start>s</start><states><state id="s"><transition action="a" target="s"/></state></states></fts>`
	for name, content := range map[string]string{
		"m.uvl":          twoOptions,
		"arrow.cnf":      "c -> two variables\np cnf 2 1\n1 2 0\n",
		"ruled.cnf":      "c=====\ncomment\np cnf 2 1\n1 2 0\n",
		"m.xml":          featureIDE(`<feature name="R"/>`, ""),
		"m.sxfm":         underRoot("\t:o A\n", ""),
		"m.fts":          fts,
		"m.aut":          "des (0, 1, 1)\n(0, \"?a\", 0)\n",
		"m.dot":          "digraph { __start0 -> s; s -> s [label=\"a/x\"] }",
		"indented.iofts": "  features f\n  initial s\n  s -> s : ?a [f]\n",
		"parts.iofts":    "component\tc\n\tinitial s\n\ts -> s : ?a\nend\n",
	} {
		want, wantBehaviour, err := new(Reader).ModelFrom(name, strings.NewReader(content))
		require.NoError(t, err, name)
		got, gotBehaviour, err := piped(content).Model("-")
		require.NoError(t, err, name)
		require.Equal(t, describe(want), describe(got), name)
		if wantBehaviour != nil {
			require.Equal(t, describeBehaviour(wantBehaviour), describeBehaviour(gotBehaviour), name)
		}
	}
}

func TestTheStandardInputMayBePacked(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(twoOptions))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	m, err := piped(packed.String()).FeatureModel("-")
	require.NoError(t, err)
	require.Equal(t, "R; R 0..2 [A B]", describe(m))
}

func TestAFileCanBeCalledDash(t *testing.T) {
	inDir(t, "-", twoOptions, "m.iofts", "featuremodel \"-\"\ninitial s\n")
	m, err := new(Reader).FeatureModel("-")
	require.NoError(t, err)
	require.Len(t, m.Features, 3)

	for _, path := range []string{"./-", "m.iofts"} {
		m, err = piped("p cnf 1 0\n").FeatureModel(path)
		require.NoError(t, err)
		require.Len(t, m.Features, 3, path)
	}
}

func TestTheStandardInputIsNoFileAndIsReadOnce(t *testing.T) {
	inDir(t, "parts/f.uvl", twoOptions)
	r := piped("featuremodel \"parts/f.uvl\"\ninitial s\n")
	b, err := r.Behaviour("-")
	require.NoError(t, err)
	require.Equal(t, "<stdin>", b.File)
	require.Equal(t, []string{b.FeatureFile}, r.Files())

	_, err = r.Configuration("@-", "--product", b.Features)
	require.ErrorContains(t, err, "<stdin>: - is given twice")
}

func TestFeaturesFromTheStandardInputAreWrittenOut(t *testing.T) {
	inDir(t, "m.iofts", "initial s\ns -> s : ?a [A]\n")
	r := piped(twoOptions + "constraints\n\tA => B\n")
	r.Features = "-"
	b, err := r.Behaviour("m.iofts")
	require.NoError(t, err)
	content, err := Writer{}.Behaviour(b, IOFTS)
	require.NoError(t, err)
	again, _, err := new(Reader).ModelFrom("again.iofts", bytes.NewReader(content))
	require.NoError(t, err)
	require.Equal(t, products(t, b.Features, b.Features), products(t, again, b.Features))
}
