package save

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"spinal/internal/leftover"
)

// Check returns an error if path is one of the inputs under any name, or cannot be written. It changes nothing.
func Check(path string, inputs []string) error {
	existing, err := checkExisting(path, amongOf(inputs))
	if err != nil || existing != nil && !existing.Mode().IsRegular() {
		return err // a pipe or a device is written where it is
	}
	target, err := resolve(path)
	if err != nil {
		return failure(path, err)
	}
	return failure(path, probe(filepath.Dir(target)))
}

// checkExisting returns what is at path, or nil if nothing is, and an error if that may not be replaced.
func checkExisting(path string, isInput func(fs.FileInfo) bool) (fs.FileInfo, error) {
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, failure(path, err)
	case isInput(existing):
		return nil, fmt.Errorf("will not write %s: it is an input of this command", path)
	case existing.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a directory", path)
	case isReadOnly(existing):
		return nil, refuseReadOnly(path)
	case !existing.Mode().IsRegular():
		return existing, nil
	}
	// Replacing a file needs only the right to write its folder, which is not meant to be enough.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, failure(path, err)
	}
	return existing, file.Close()
}

// IsAmong reports whether there is a file at path, and one of the others names it too.
func IsAmong(path string, others []string) bool {
	existing, err := os.Stat(path)
	return err == nil && amongOf(others)(existing)
}

// amongOf returns a test for being one of the files at some paths. It looks each up once: a Kconfig tree has thousands.
func amongOf(paths []string) func(fs.FileInfo) bool {
	files := sync.OnceValue(func() (files []fs.FileInfo) {
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil {
				files = append(files, info)
			}
		}
		return files
	})
	return func(file fs.FileInfo) bool {
		return slices.ContainsFunc(files(), func(other fs.FileInfo) bool { return os.SameFile(file, other) })
	}
}

// Collide reports whether writing one path would replace what has been written to the other.
func Collide(a, b string) bool {
	if info, err := os.Stat(a); err == nil {
		return info.Mode().IsRegular() && IsAmong(a, []string{b})
	}
	first, firstErr := absolute(a)
	second, secondErr := absolute(b)
	return firstErr == nil && secondErr == nil && first == second
}

// CheckAdding returns an error unless files can be added to the folder at path, which [MakeFolder] may have to make
// first. Those of its files whose names match the pattern must be replaceable.
func CheckAdding(path string, replaced *regexp.Regexp, inputs []string) error {
	entries, err := writableEntries(path)
	if err != nil {
		return err
	}
	isInput := amongOf(inputs)
	for _, entry := range entries {
		if !replaced.MatchString(entry.Name()) {
			continue
		}
		if _, err := checkExisting(filepath.Join(path, entry.Name()), isInput); err != nil {
			return err
		}
	}
	nearest, err := nearestFolder(path)
	if err != nil {
		return failure(path, err)
	}
	return failure(path, probe(nearest))
}

// CheckFolder returns an error unless path is new, or a folder with only files that may be replaced: those
// whose names match the pattern, and that are neither inputs, links nor read-only.
func CheckFolder(path string, replaceable *regexp.Regexp, inputs []string) error {
	path = filepath.Clean(path)
	entries, err := writableEntries(path)
	if err != nil {
		return err
	}
	isInput := amongOf(inputs)
	for _, entry := range entries {
		if !replaceable.MatchString(entry.Name()) {
			return fmt.Errorf("will not replace the folder %s: it holds %s", path, entry.Name())
		}
		if _, err := checkExisting(filepath.Join(path, entry.Name()), isInput); err != nil {
			return err
		}
		if entry.Type() == fs.ModeSymlink {
			return fmt.Errorf("will not replace the folder %s: it holds the link %s", path, entry.Name())
		}
	}
	target, err := absolute(path)
	if err != nil {
		return failure(path, err)
	}
	return failure(path, probe(filepath.Dir(target)))
}

// writableEntries lists a folder, which need not exist, unless it is read-only.
func writableEntries(path string) ([]fs.DirEntry, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, failure(path, err)
	case !info.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is not a directory", path)
	case isReadOnly(info):
		return nil, refuseReadOnly(path)
	}
	entries, err := os.ReadDir(path)
	return entries, failure(path, err)
}

// isReadOnly goes by the mode, since the system lets root write anything.
func isReadOnly(info fs.FileInfo) bool {
	const anyoneWrites = 0o222
	return info.Mode().Perm()&anyoneWrites == 0
}

func refuseReadOnly(path string) error { return fmt.Errorf("will not write %s: it is read-only", path) }

// probe finds out whether a file can be made in a folder by making one. The folder's mode would not tell of a
// read-only file system, a quota or an access list.
func probe(folder string) error {
	return leftover.Uninterrupted(func() error {
		file, err := create(temporaryIn(folder), nil)
		if err != nil {
			return err
		}
		return errors.Join(file.Close(), os.Remove(file.Name()))
	})
}
