// Package save writes output files whole or not at all, and never over an input or a read-only file.
// What it replaces passes on its mode, owner and group, and a link to it stays one.
package save

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"spinal/internal/leftover"
)

// File writes data to a new file beside path, and then puts that in its place.
func File(path string, data []byte, inputs []string) error {
	return Stream(path, inputs, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream is like File for content that write produces bit by bit. If that fails, path is left as it was.
func Stream(path string, inputs []string, write func(io.Writer) error) error {
	existing, err := checkExisting(path, amongOf(inputs))
	if err != nil {
		return err
	}
	if existing != nil && !existing.Mode().IsRegular() {
		return failure(path, overwrite(path, write)) // a pipe or a device cannot be replaced
	}
	return failure(path, replace(path, existing, write))
}

// Log puts a file with its start at path, and opens it for what is to survive a crash bit by bit.
func Log(path string, start []byte, inputs []string) (*os.File, error) {
	existing, err := checkExisting(path, amongOf(inputs))
	if err != nil {
		return nil, err
	}
	if existing == nil || existing.Mode().IsRegular() {
		if err := File(path, start, inputs); err != nil {
			return nil, err
		}
		start = nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return nil, failure(path, err)
	}
	_, err = file.Write(start) // a pipe or a device has not had it yet
	return file, failure(path, err)
}

// failure words an error in writing path, which may be nil.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // which would name the temporary file
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// temporaryIn returns an unused path in a folder.
func temporaryIn(folder string) string {
	return filepath.Join(folder, fmt.Sprintf(".spinal-%x", rand.Uint64()))
}

// replace writes the file that path names or links to. Existing is nil if there is none yet.
func replace(path string, existing fs.FileInfo, write func(io.Writer) error) error {
	target, err := resolve(path)
	if err != nil {
		return err
	}
	temporary := temporaryIn(filepath.Dir(target))
	var file *os.File
	remove := func() {
		file.Close() // Windows removes no file that is open
		os.Remove(temporary)
	}
	untrack, err := leftover.Track(func() (err error) {
		file, err = create(temporary, existing)
		return err
	}, remove)
	if err != nil {
		return err
	}
	defer untrack()
	defer remove()
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, target)
}

func overwrite(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// The modes of new files and folders, which the umask narrows.
const (
	newFileMode   fs.FileMode = 0o666
	newFolderMode fs.FileMode = 0o777
)

// create makes a new file, which is to take the place of an existing one unless that is nil.
func create(path string, existing fs.FileInfo) (*os.File, error) {
	folder := filepath.Dir(path)
	if info, err := os.Stat(folder); err == nil && isReadOnly(info) { // which would not keep root out
		return nil, fmt.Errorf("the folder %s is read-only", folder)
	}
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	if existing == nil {
		return os.OpenFile(path, flags, newFileMode)
	}
	const private = 0o600 // until it has its group
	file, err := os.OpenFile(path, flags, private)
	if err == nil {
		inherit(file, existing)
	}
	return file, err
}

// inherit gives a new file or folder the owner, group and mode of the one that it replaces, as far as the user may.
func inherit(file *os.File, existing fs.FileInfo) {
	inheritOwner(file, existing)
	_ = file.Chmod(existing.Mode()) // some file systems have no modes
}
