package save

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A missingFolder is the error for a path whose folder does not exist.
type missingFolder struct{ path string }

func (m missingFolder) Error() string { return fmt.Sprintf("there is no directory %s", m.path) }

// resolve returns the path, without links, at which a file is or would be made. Unlike
// [filepath.EvalSymlinks], it follows a last link whose target does not exist yet.
func resolve(path string) (string, error) {
	_, err := os.Stat(path)
	if err == nil {
		return filepath.EvalSymlinks(path)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return "", err // a cycle of links is one of these
	}
	written, name := filepath.Split(path) // not cleaned, since link/.. need not be the link's own folder
	folder, err := filepath.EvalSymlinks(written + ".")
	if errors.Is(err, fs.ErrNotExist) {
		return "", missingFolder{filepath.Clean(written)}
	}
	if err != nil {
		return "", err
	}
	link, err := os.Readlink(filepath.Join(folder, name))
	switch {
	case err != nil:
		return filepath.Join(folder, name), nil //nolint:nilerr // it is no link
	case filepath.IsAbs(link):
		return resolve(link)
	}
	return resolve(folder + string(filepath.Separator) + link)
}

// absolute is like resolve, but its path does not depend on the working directory.
func absolute(path string) (string, error) {
	target, err := resolve(path)
	if err != nil || filepath.IsAbs(target) {
		return target, err
	}
	current, err := os.Getwd()
	if err != nil {
		return "", err
	}
	current, err = filepath.EvalSymlinks(current)
	return filepath.Join(current, target), err
}

// nearestFolder returns the folder at path, or if there is none yet, the one in which making it would start.
func nearestFolder(path string) (string, error) {
	target, err := resolve(filepath.Clean(path))
	if missing, ok := errors.AsType[missingFolder](err); ok {
		return nearestFolder(missing.path)
	}
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(target); err != nil {
		return filepath.Dir(target), nil //nolint:nilerr // it is still to be made
	}
	return target, nil
}
