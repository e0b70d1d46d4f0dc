package kconfigtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Configurator is the path of the kernel's program conf.
type Configurator string

// installed returns the configurator in Debian's package linux-kbuild for a version of Linux, or "".
func installed(version string) Configurator {
	paths, _ := filepath.Glob("/usr/lib/linux-kbuild-*/scripts/kconfig/conf")
	isOfVersion := regexp.MustCompile(`kbuild-` + regexp.QuoteMeta(version) + `\b`).MatchString
	if i := slices.IndexFunc(paths, isOfVersion); i >= 0 {
		return Configurator(paths[i])
	}
	return ""
}

// Find returns the configurator of a dialect, or skips the test. With SPINAL_REQUIRE_PROGRAMS set, one of the two
// must be installed: not every release of Debian has both.
func Find(t *testing.T, isClassic bool) Configurator {
	t.Helper()
	current, classic := installed("6.12"), installed("6.1")
	if os.Getenv("SPINAL_REQUIRE_PROGRAMS") != "" {
		require.NotEmpty(t, current+classic, "neither linux-kbuild-6.12 nor linux-kbuild-6.1 is installed")
	}
	found := current
	if isClassic {
		found = classic
	}
	if found == "" {
		t.Skip("Debian's linux-kbuild is not installed for this dialect")
	}
	return found
}

var unmetWarning = regexp.MustCompile(`unmet direct dependencies detected for (\w+)`)

// Settle runs "olddefconfig" in a folder with a Kconfig. It returns the new .config, and the symbols whose dependencies
// the configurator finds unmet, in the order of their names.
func (c Configurator) Settle(t require.TestingT, folder, dotConfig string) (settled string, unmet []string) {
	path := filepath.Join(folder, ".config")
	require.NoError(t, os.WriteFile(path, []byte(dotConfig), 0o600))
	cmd := exec.Command(string(c), "-s", "--olddefconfig", "Kconfig")
	cmd.Dir = folder
	cmd.Env = []string{}
	var messages strings.Builder
	cmd.Stderr = &messages
	if err := cmd.Run(); err != nil {
		tree, _ := os.ReadFile(filepath.Join(folder, "Kconfig"))
		require.NoError(t, err, "%s\n%s", &messages, tree)
	}
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	for _, match := range unmetWarning.FindAllStringSubmatch(messages.String(), -1) {
		unmet = append(unmet, match[1])
	}
	slices.Sort(unmet)
	return string(data), slices.Compact(unmet)
}
