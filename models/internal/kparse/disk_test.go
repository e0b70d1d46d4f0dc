package kparse

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/models/internal/text"
)

func TestWhereASourcePathStartsFrom(t *testing.T) {
	files := fstest.MapFS{}
	for _, path := range []string{
		"work/src/Kconfig", "work/src/both", "work/src/beside", "work/both", "work/all", "tree/all", "above",
		"old/src/Kconfig", "old/both", "work/folder/file",
	} {
		files[path] = &fstest.MapFile{}
	}
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, files))
	t.Chdir(filepath.Join(folder, "work"))
	for _, c := range []struct{ top, srctree, path, want string }{
		{"src/Kconfig", "../tree", "all", "../tree/all"},
		{"src/Kconfig", "../tree", "both", "both"},
		{"src/Kconfig", "", "beside", "src/beside"},
		{"src/Kconfig", "", "above", "../above"},
		{"src/Kconfig", "", "folder", ""},
		{"../old/src/Kconfig", "", "both", "../old/both"},
		{"../old/src/Kconfig", ".", "both", "../old/both"},
		{"../old/src/Kconfig", "", "all", "all"},
	} {
		p := &parser{Options: Options{Files: Disk(filepath.FromSlash(c.top), c.srctree, text.Load)}}
		found := append(p.find(p.Files.Roots(false), c.path), "")
		assert.Equal(t, c.want, filepath.ToSlash(found[0]), "%+v", c)
	}
	assert.Equal(t, []string{filepath.FromSlash("../old")}, Disk(filepath.FromSlash("../old/src/Kconfig"), "", nil).Roots(true))
	assert.Contains(t, Disk(filepath.FromSlash("src/Kconfig"), "", nil).Roots(true), ".")
}
