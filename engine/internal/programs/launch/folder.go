package launch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"spinal/internal/leftover"
)

const (
	ownerMayAll   = 0o700
	ownerMayWrite = 0o600
)

// newFolder makes an empty folder, and returns its absolute path with a function that removes it.
func newFolder() (string, func(), error) {
	temporary, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", nil, err
	}
	var dir string
	untrack, err := leftover.Track(func() (err error) {
		dir, err = os.MkdirTemp(temporary, "spinal-")
		return err
	}, func() { removeFolder(dir) })
	if err != nil {
		return "", nil, err
	}
	return dir, func() {
		removeFolder(dir)
		untrack()
	}, nil
}

// removeFolder removes a folder, even if a program has made parts of it read-only.
func removeFolder(dir string) {
	if os.RemoveAll(dir) == nil {
		return
	}
	// What cannot be removed even so has no bearing on a verdict.
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() {
			_ = os.Chmod(path, ownerMayAll)
		}
		return nil
	})
	_ = os.RemoveAll(dir)
}

// copyFolder makes an empty folder a copy of another, with the modes, modification times and links.
// [os.CopyFS] keeps none of the first two.
func copyFolder(ctx context.Context, from, to string) error {
	c := copier{ctx: ctx, from: from, to: to, copied: map[likeness][]copiedFile{}}
	return c.copy(".")
}

type copier struct {
	ctx      context.Context
	from, to string
	// copied has the files so far, so that a second name for one becomes a hard link again.
	copied map[likeness][]copiedFile
}

// A likeness is the same for all names of one file.
type likeness struct{ size, modified int64 }

type copiedFile struct {
	original fs.FileInfo
	copy     string
}

// copy copies what has the given path below the folder.
func (c copier) copy(path string) error {
	if c.ctx.Err() != nil {
		return context.Cause(c.ctx)
	}
	from, to := filepath.Join(c.from, path), filepath.Join(c.to, path)
	info, err := os.Lstat(from)
	switch {
	case err != nil:
		return err
	case info.Mode().Type() == fs.ModeSymlink:
		return c.copyLink(from, to)
	case info.IsDir():
		err = whileReadable(from, info, func() error { return c.copyEntries(path) })
	case info.Mode().IsRegular():
		err = whileReadable(from, info, func() error { return c.copyFile(from, to, info) })
	default:
		err = fmt.Errorf("%s is no file, folder or link", path)
	}
	if err != nil {
		return err
	}
	// These come last: a folder may be read-only, and filling it changes its time.
	return errors.Join(os.Chtimes(to, time.Time{}, info.ModTime()), os.Chmod(to, info.Mode()))
}

// whileReadable calls read while the owner may read a file, or list and enter a folder.
func whileReadable(path string, info fs.FileInfo, read func() error) error {
	needed := fs.FileMode(0o400)
	if info.IsDir() {
		needed = 0o500
	}
	if info.Mode()&needed == needed {
		return read()
	}
	if err := os.Chmod(path, info.Mode()|needed); err != nil {
		return err
	}
	return errors.Join(read(), os.Chmod(path, info.Mode()))
}

func (c copier) copyEntries(path string) error {
	if err := os.MkdirAll(filepath.Join(c.to, path), ownerMayAll); err != nil {
		return err
	}
	entries, err := os.ReadDir(filepath.Join(c.from, path))
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if err := c.copy(filepath.Join(path, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

// copyLink has an absolute link into the folder lead into the copy, so that no test changes what the next one gets.
func (c copier) copyLink(from, to string) error {
	target, err := os.Readlink(from)
	if err != nil {
		return err
	}
	if inside, err := filepath.Rel(c.from, target); err == nil && filepath.IsLocal(inside) {
		target = filepath.Join(c.to, inside)
	}
	return os.Symlink(target, to)
}

func (c copier) copyFile(from, to string, info fs.FileInfo) error {
	like := likeness{info.Size(), info.ModTime().UnixNano()}
	for _, earlier := range c.copied[like] {
		if os.SameFile(earlier.original, info) {
			return os.Link(earlier.copy, to)
		}
	}
	c.copied[like] = append(c.copied[like], copiedFile{info, to})

	original, err := os.Open(from)
	if err != nil {
		return err
	}
	defer original.Close()
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, ownerMayAll)
	if err != nil {
		return err
	}
	return errors.Join(c.copyBytes(file, original), file.Close())
}

// copyBytes copies piece by piece, so that a huge file does not hold up the end of the context.
func (c copier) copyBytes(to io.Writer, from io.Reader) error {
	const piece = 16 << 20
	for c.ctx.Err() == nil {
		_, err := io.CopyN(to, from, piece)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return context.Cause(c.ctx)
}
