package cargo

// This file compares the reader with Cargo itself, which needs no network for it.

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/models"
)

func needCargo(t *testing.T) {
	if err := exec.CommandContext(t.Context(), "cargo", "--version").Run(); err != nil {
		t.Skip("cargo does not run:", err)
	}
}

func writeCrate(t *testing.T, folder, manifest string) string {
	require.NoError(t, os.MkdirAll(filepath.Join(folder, "src"), 0o777))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "src", "lib.rs"), nil, 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "Cargo.toml"), []byte(manifest), 0o666))
	return folder
}

func cargo(t *testing.T, folder string, arguments ...string) ([]byte, error) {
	command := exec.CommandContext(t.Context(), "cargo", append(arguments, "--offline")...)
	command.Dir = folder
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, &stderr)
	}
	return output, nil
}

func metadata(t *testing.T, manifest string) ([]byte, error) {
	return cargo(t, writeCrate(t, t.TempDir(), manifest), "metadata", "--no-deps", "--format-version", "1")
}

func TestFeaturesAreThoseThatCargoLists(t *testing.T) {
	needCargo(t)
	for _, c := range manifests {
		output, err := metadata(t, c.content)
		require.NoError(t, err, c.about)
		var listed struct {
			Packages []struct{ Features map[string][]string }
		}
		require.NoError(t, json.Unmarshal(output, &listed))
		m, _, err := read(t, c.content)
		require.NoError(t, err)
		require.ElementsMatch(t, slices.Collect(maps.Keys(listed.Packages[0].Features)), featureNames(m), c.about)
	}
}

func TestCargoRefusesTheMistakes(t *testing.T) {
	needCargo(t)
	for _, c := range mistakes {
		_, err := metadata(t, c.content)
		require.Error(t, err, c.content)
	}
}

func leastProductWith(m *models.FeatureModel, feature string) []string {
	all := subsets(featureNames(m))
	return all[slices.IndexFunc(all, func(s []string) bool { return slices.Contains(s, feature) && isProduct(m, s) })]
}

func TestAFeatureImpliesWhatCargoTurnsOn(t *testing.T) {
	needCargo(t)
	const crates = 20
	for seed := range crates {
		c := rapid.Custom(drawCrate).Example(seed)
		folder := writeCrate(t, t.TempDir(), c.manifest())
		for name := range c.tables {
			manifest := fmt.Sprintf("[package]\nname = %q\nversion = '0.1.0'\n[features]\nx = []\n", name)
			writeCrate(t, filepath.Join(folder, name), manifest)
		}
		m, _, err := read(t, c.manifest())
		require.NoError(t, err)
		for _, feature := range c.explicit {
			output, err := cargo(t, folder,
				"tree", "--depth", "0", "--format", "{f}", "--no-default-features", "--features", feature)
			require.NoError(t, err, c.manifest())
			turnedOn := strings.Split(strings.Fields(string(output))[0], ",")
			require.ElementsMatch(t, turnedOn, leastProductWith(m, feature), "%s of\n%s", feature, c.manifest())
		}
	}
}
