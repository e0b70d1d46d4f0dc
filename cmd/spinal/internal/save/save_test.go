//go:build unix

package save_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/save"
)

var parts = regexp.MustCompile(`^part-\d$`)

// inEmptyFolder runs the rest of a test in a new folder, with a umask that leaves only the owner any rights.
func inEmptyFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	before := syscall.Umask(0o077)
	t.Cleanup(func() { syscall.Umask(before) })
}

func put(t *testing.T, path string, mode fs.FileMode) {
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	require.NoError(t, os.Chmod(path, mode))
}

func modeOf(t *testing.T, path string) fs.FileMode {
	info, err := os.Lstat(path)
	require.NoError(t, err)
	return info.Mode()
}

func contentOf(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func namesIn(t *testing.T, folder string) (names []string) {
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func saveParts(path string) error {
	return save.Folder(path, parts, nil, func(add func(string, []byte) error) error {
		return errors.Join(add("part-1", []byte("new")), add("part-2", []byte("new")))
	})
}

func TestAFileKeepsItsMode(t *testing.T) {
	inEmptyFolder(t)
	for _, mode := range []fs.FileMode{0o600, 0o664, 0o666, 0o755} {
		put(t, "out", mode)
		require.NoError(t, save.File("out", []byte("new"), nil))
		require.Equal(t, mode, modeOf(t, "out"))
		require.Equal(t, "new", contentOf(t, "out"))
	}
	require.NoError(t, save.File("fresh", nil, nil))
	require.Equal(t, fs.FileMode(0o600), modeOf(t, "fresh"))
	require.Equal(t, []string{"fresh", "out"}, namesIn(t, "."))
}

func TestAFolderAndItsFilesKeepTheirModes(t *testing.T) {
	inEmptyFolder(t)
	require.NoError(t, os.Mkdir("out", 0o700))
	require.NoError(t, os.Chmod("out", 0o775))
	put(t, "out/part-1", 0o664)
	put(t, "out/part-9", 0o664)
	require.NoError(t, saveParts("out/"))
	require.Equal(t, fs.ModeDir|0o775, modeOf(t, "out"))
	require.Equal(t, fs.FileMode(0o664), modeOf(t, "out/part-1"))
	require.Equal(t, fs.FileMode(0o600), modeOf(t, "out/part-2"))
	require.Equal(t, []string{"part-1", "part-2"}, namesIn(t, "out"))
	require.Equal(t, []string{"out"}, namesIn(t, "."))
}

func TestRootLeavesTheOwnerAsItWas(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	inEmptyFolder(t)
	require.NoError(t, os.Mkdir("folder", 0o700))
	put(t, "file", 0o640)
	paths := []string{"file", "folder"}
	for _, path := range paths {
		if err := os.Chown(path, 1234, 5678); err != nil {
			t.Skip("this system has no other users:", err)
		}
	}
	require.NoError(t, errors.Join(save.File("file", nil, nil), saveParts("folder")))
	for _, path := range paths {
		var stat syscall.Stat_t
		require.NoError(t, syscall.Stat(path, &stat))
		require.Equal(t, []uint32{1234, 5678}, []uint32{stat.Uid, stat.Gid}, path)
	}
}

func TestALinkStaysOne(t *testing.T) {
	for name, write := range map[string]func(string) error{
		"file":         func(path string) error { return save.File(path, nil, nil) },
		"whole folder": saveParts,
		"folder":       save.MakeFolder,
	} {
		t.Run(name, func(t *testing.T) {
			inEmptyFolder(t)
			require.NoError(t, os.MkdirAll("a/b", 0o700))
			require.NoError(t, os.Symlink("a/b", "short"))
			require.NoError(t, os.Symlink("../target", "a/b/second"))
			require.NoError(t, os.Symlink("short/second", "first"))
			for range 2 { // first it dangles
				require.NoError(t, write("first"))
				require.Equal(t, fs.ModeSymlink, modeOf(t, "first").Type())
				require.Equal(t, fs.ModeSymlink, modeOf(t, "a/b/second").Type())
				require.Equal(t, []string{"b", "target"}, namesIn(t, "a"))
			}
		})
	}
}

func TestWhatCannotBeWrittenIsFoundWithoutAChange(t *testing.T) {
	inEmptyFolder(t)
	put(t, "locked", 0o444)
	put(t, "input", 0o644)
	require.NoError(t, os.Mkdir("shut", 0o500))
	for link, target := range map[string]string{
		"to-locked": "locked", "to-input": "input", "astray": "nowhere/out", "cycle": "cycle",
	} {
		require.NoError(t, os.Symlink(target, link))
	}
	before := namesIn(t, ".")
	for path, message := range map[string]string{
		"locked":      "it is read-only",
		"to-locked":   "it is read-only",
		"shut/out":    "the folder shut is read-only",
		"to-input":    "it is an input",
		".":           "it is a directory",
		"nowhere/out": "there is no directory nowhere",
		"astray":      "there is no directory nowhere",
		"input/out":   "not a directory",
		"cycle":       "too many levels",
	} {
		require.ErrorContains(t, save.Check(path, []string{"input"}), message, path)
		require.ErrorContains(t, save.File(path, nil, []string{"input"}), message, path)
	}
	require.NoError(t, save.Check("out", nil))
	require.NoError(t, save.CheckAdding("new/deep/folder", parts, nil))
	require.NoError(t, save.CheckFolder("new", parts, nil))
	require.Equal(t, before, namesIn(t, "."))
	require.Equal(t, "old", contentOf(t, "locked"))
}

func TestAFolderThatIsOrHoldsSomethingReadOnlyIsRefused(t *testing.T) {
	inEmptyFolder(t)
	require.NoError(t, errors.Join(os.Mkdir("locked", 0o500), os.Mkdir("holds", 0o700)))
	put(t, "holds/part-1", 0o400)
	for _, path := range []string{"locked", "holds"} {
		require.ErrorContains(t, saveParts(path), "it is read-only")
		require.ErrorContains(t, save.CheckAdding(path, parts, nil), "it is read-only")
	}
	require.NoError(t, save.CheckAdding("holds", regexp.MustCompile("other"), nil))
}

func TestAFailureLeavesTheOldContent(t *testing.T) {
	inEmptyFolder(t)
	broken := errors.New("broken")
	require.NoError(t, saveParts("folder"))
	put(t, "file", 0o600)
	require.ErrorIs(t, save.Stream("file", nil, func(io.Writer) error { return broken }), broken)
	require.ErrorIs(t, save.Folder("folder", parts, nil, func(func(string, []byte) error) error { return broken }), broken)
	require.Equal(t, "old", contentOf(t, "file"))
	require.Equal(t, []string{"part-1", "part-2"}, namesIn(t, "folder"))
	require.Equal(t, []string{"file", "folder"}, namesIn(t, "."))
}

func TestAPathIsLockedOnceAtATime(t *testing.T) {
	dir := t.TempDir()
	unlock, isFree := save.Lock(filepath.Join(dir, "a.csv"))
	require.True(t, isFree)
	_, isFree = save.Lock(dir + "/./a.csv")
	require.False(t, isFree)
	unlock()

	unlock, isFree = save.Lock(filepath.Join(dir, "a.csv"))
	require.True(t, isFree)
	unlock()
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}
