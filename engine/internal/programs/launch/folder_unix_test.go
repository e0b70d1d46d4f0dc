//go:build unix

package launch

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func folders(t *testing.T) (from, to string) {
	from, to = t.TempDir(), t.TempDir()
	t.Cleanup(func() {
		for _, dir := range []string{from, to} {
			removeFolder(dir)
			require.NoDirExists(t, dir)
		}
	})
	return from, to
}

func TestACopyKeepsModesAndTimes(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	from, to := folders(t)
	modified := time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)
	entries := []struct { // each before its folder
		path string
		mode fs.FileMode
	}{
		{"key", 0o600}, {"table", 0o444}, {"log", 0o666}, {"tool", 0o777}, {"unreadable", 0o200},
		{"sealed/tool", 0o755}, {"sealed", fs.ModeDir | 0o555},
		{"spool/letter", 0o640}, {"spool", fs.ModeDir | fs.ModeSticky | 0o333},
		{".", fs.ModeDir | 0o550},
	}
	for _, e := range entries {
		path := filepath.Join(from, e.path)
		if !e.mode.IsDir() {
			require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
			require.NoError(t, os.WriteFile(path, []byte(e.path), 0o600))
		}
		require.NoError(t, os.Chtimes(path, modified, modified))
		require.NoError(t, os.Chmod(path, e.mode))
	}
	require.NoError(t, copyFolder(t.Context(), from, to))
	for _, e := range entries {
		for _, dir := range []string{from, to} {
			info, err := os.Stat(filepath.Join(dir, e.path))
			require.NoError(t, err)
			require.Equal(t, e.mode, info.Mode(), e.path)
			require.Equal(t, modified, info.ModTime().UTC(), e.path)
		}
	}
	text, err := os.ReadFile(filepath.Join(to, "sealed/tool"))
	require.NoError(t, err)
	require.Equal(t, "sealed/tool", string(text))
}

func TestACopyKeepsLinks(t *testing.T) {
	from, to := folders(t)
	data := filepath.Join(from, "data")
	require.NoError(t, os.WriteFile(data, nil, 0o600))
	require.NoError(t, os.Link(data, filepath.Join(from, "hard")))
	for name, target := range map[string]string{"near": "data", "inside": data, "outside": from + "-gone"} {
		require.NoError(t, os.Symlink(target, filepath.Join(from, name)))
	}
	require.NoError(t, copyFolder(t.Context(), from, to))

	wanted := map[string]string{"near": "data", "inside": filepath.Join(to, "data"), "outside": from + "-gone"}
	for name, want := range wanted {
		target, err := os.Readlink(filepath.Join(to, name))
		require.NoError(t, err)
		require.Equal(t, want, target)
	}
	require.NoError(t, os.WriteFile(filepath.Join(to, "hard"), []byte("new"), 0o600))
	for dir, want := range map[string]string{from: "", to: "new"} {
		text, err := os.ReadFile(filepath.Join(dir, "data"))
		require.NoError(t, err)
		require.Equal(t, want, string(text))
	}
}
