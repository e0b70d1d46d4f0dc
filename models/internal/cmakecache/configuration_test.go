package cmakecache

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/models/internal/build"
)

// truths says of each value whether it turns an option on.
var truths = map[string]bool{
	"ON": true, "on": true, "1": true, "Yes": true, "TRUE": true, "y": true, "'ON'": true,
	"2": true, "00": true, "AUTO": true, "notfound": true, "OFF # why": true, " OFF": true, "'OFF '": true,
	"OFF": false, "off \t": false, "0": false, "No": false, "FALSE": false, "n": false, "'OFF'": false,
	"": false, "ignore": false, "NOTFOUND": false, "ZLIB-NOTFOUND": false,
}

func TestValuesTurnOptionsOnAndOff(t *testing.T) {
	for value, want := range truths {
		f := file(t, "A:BOOL="+value)
		m, err := Read(f)
		require.NoError(t, err)
		c := build.NewConfiguration(m, models.Position{})
		ReadConfiguration(f, c)
		require.Equal(t, want, len(c.Result.Selected) == 1, value)
		require.Equal(t, !want, len(c.Result.Deselected) == 1, value)
	}
}

func TestValuesMeanWhatTheyDoInCMake(t *testing.T) {
	var cache, script strings.Builder
	var want []string
	script.WriteString("cmake_minimum_required(VERSION 3.13)\nproject(p NONE)\n")
	for value, on := range truths {
		name := fmt.Sprint("OPTION_", len(want))
		fmt.Fprintf(&cache, "%s:BOOL=%s\n", name, value)
		fmt.Fprintf(&script, "if(%s)\nmessage(\"%[1]s true\")\nelse()\nmessage(\"%[1]s false\")\nendif()\n", name)
		want = append(want, fmt.Sprint(name, " ", on))
	}
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "CMakeCache.txt"), []byte(cache.String()), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "CMakeLists.txt"), []byte(script.String()), 0o666))
	require.Subset(t, strings.Split(cmake(t, folder, "."), "\n"), want, cache.String())
}
