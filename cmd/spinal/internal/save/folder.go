package save

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"spinal/internal/leftover"
)

// MakeFolder makes the folder that path names or links to, with those above it, unless it is there.
func MakeFolder(path string) error {
	target, err := resolve(filepath.Clean(path))
	if missing, ok := errors.AsType[missingFolder](err); ok {
		if err := MakeFolder(missing.path); err != nil {
			return err
		}
		return MakeFolder(path)
	}
	if err != nil {
		return failure(path, err)
	}
	return failure(path, os.MkdirAll(target, newFolderMode))
}

// Folder has fill add files to a new folder beside path, and then puts that in its place. If anything
// fails, path is left as it was.
func Folder(
	path string, replaceable *regexp.Regexp, inputs []string, fill func(add func(name string, data []byte) error) error,
) error {
	if err := CheckFolder(path, replaceable, inputs); err != nil {
		return err
	}
	target, err := absolute(filepath.Clean(path))
	if err != nil {
		return failure(path, err)
	}
	// The scratch folder has the new one while that is filled, and the old one afterwards.
	scratch := temporaryIn(filepath.Dir(target))
	fresh := filepath.Join(scratch, "new")
	old := filepath.Join(scratch, "old")
	remove := func() {
		_ = os.Rename(fresh, old) // so that nothing more is added to it
		os.RemoveAll(scratch)
	}
	untrack, err := leftover.Track(func() error { return os.Mkdir(scratch, newFolderMode) }, remove)
	if err != nil {
		return failure(path, err)
	}
	defer untrack()
	defer remove()
	if err := makeLike(fresh, target); err != nil {
		return failure(path, err)
	}
	err = fill(func(name string, data []byte) error {
		return writeLike(filepath.Join(fresh, name), filepath.Join(target, name), data)
	})
	if err != nil {
		return failure(path, err)
	}
	return failure(path, leftover.Uninterrupted(func() error { return swap(fresh, target, old) }))
}

// makeLike makes a folder that is to take the place of another, which need not exist.
func makeLike(path, replaced string) error {
	if err := os.Mkdir(path, newFolderMode); err != nil {
		return err
	}
	existing, err := os.Stat(replaced)
	if err != nil {
		return nil //nolint:nilerr // there is nothing to inherit
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	inherit(folder, existing)
	return folder.Close()
}

// writeLike is like makeLike for a file.
func writeLike(path, replaced string, data []byte) error {
	existing, _ := os.Stat(replaced) // nil if there is none
	file, err := create(path, existing)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}

// swap puts a folder in the place of another, which need not exist, and moves that to old.
func swap(fresh, target, old string) error {
	if err := os.Rename(target, old); errors.Is(err, fs.ErrNotExist) {
		return os.Rename(fresh, target)
	} else if err != nil {
		return err
	}
	if err := os.Rename(fresh, target); err != nil {
		return errors.Join(err, os.Rename(old, target))
	}
	return nil
}
