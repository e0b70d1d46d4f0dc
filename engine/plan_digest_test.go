package engine_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func digestOf(t *testing.T, b *models.Behaviour) models.Digest {
	digest, err := engine.DigestOf(b)
	require.NoError(t, err)
	return digest
}

// Saved plans and records have these digests. If one changes, they all get a warning that is wrong.
func TestAStoredModelKeepsItsDigest(t *testing.T) {
	stored := map[string]models.Digest{
		"version-1.iofts": "0053eb9e44937d48",
		"version-2.iofts": "f5ea9c3796f0eb59",
		"version-3.iofts": "6c3bb527a32b2eb0",
	}
	for file, want := range stored {
		require.Equal(t, want, digestOf(t, read(t, "../models/format/testdata/stored/"+file)), file)
	}
}

func TestADigestDependsOnWhatAModelSaysAlone(t *testing.T) {
	const flat = "features f, g\nconstraint f | g\ninitial idle\nidle -> busy : ?a [f]\nbusy -> idle : !x\n"
	const counter = "var n : 0..2 = 0\nidle -> idle : ?up !at(n) [n < 2] / n := n + 1\n"
	edits := [][2]string{{"f | g", "f & g"}, {"[f]", "[g]"}, {"!x", "!y"}, {"!x", "?x"}, {"f, g", "f, g, h"},
		{"initial idle", "initial busy"}, {"busy -> idle", "busy -> busy"},
		{"0..2", "0..3"}, {"= 0", "= 1"}, {"n < 2", "n < 1"}, {"n + 1", "n * 1"}, {"at(n)", "at(1)"}}
	for _, text := range []string{flat, flat + counter} {
		digest := digestOf(t, parse(t, text))
		require.Equal(t, digest, planOf(t, text, engine.PlanOptions{}).Model)
		relaid := strings.NewReplacer("\n", "  # so\r\n\r\n", " : ", "\t:  ", "idle", "waiting").Replace(text)
		require.Equal(t, digest, digestOf(t, parse(t, relaid)))
		for _, edit := range edits {
			if edited := strings.Replace(text, edit[0], edit[1], 1); edited != text {
				require.NotEqual(t, digest, digestOf(t, parse(t, edited)), edit)
			}
		}
	}
}

func TestTheDigestOfAKconfigTreeDoesNotDependOnWhatIsAsked(t *testing.T) {
	const tree = "config A\n\tbool \"a\"\nconfig N\n\tint \"n\"\n\tdepends on A\n\trange 1 9\n\tdefault 2\n"
	modelOn := func(tree string) *models.Behaviour {
		r := format.Reader{Features: filepath.Join(t.TempDir(), "Kconfig")}
		require.NoError(t, os.WriteFile(r.Features, []byte(tree), 0o666))
		_, b, err := r.ModelFrom("model.iofts", strings.NewReader("initial s\ns -> s : ?a [A]"))
		require.NoError(t, err)
		return b
	}
	b := modelOn(tree)
	const want models.Digest = "ee4936bed1103210"
	require.Equal(t, want, digestOf(t, b))
	_, err := format.ParseFormulaOn(b.Features, "N>=5", "--where")
	require.NoError(t, err)
	require.Equal(t, want, digestOf(t, b))
	require.NotEqual(t, want, digestOf(t, modelOn(strings.Replace(tree, "1 9", "1 8", 1))))
}
