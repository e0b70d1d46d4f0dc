package kparse

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"spinal/models/internal/text"
)

// disk is the files of this machine.
type disk struct {
	roots []string
	// own lacks the roots that are another copy of the tree.
	own  []string
	load func(path string) (*text.File, error)
}

// Disk returns the files of this machine, for the tree whose top file is at the given path. A relative path starts from
// srctree, unless that is empty; from the current folder; or from the top file's folder or one above it.
//
// One case goes before those. Suppose that the top file is ../old/src/Kconfig, and the current folder has a src/Kconfig
// of its own. Then ../old is another copy of the tree, and its files are the ones that are meant. A file that
// it must have may still come from elsewhere, as a generated one does, but one that it may lack does not.
func Disk(top, srctree string, load func(path string) (*text.File, error)) Files {
	usual := []string{"."}
	if srctree != "" {
		usual = []string{srctree, "."}
	}
	var copies, above []string
	absolute, _ := filepath.Abs(top) // without a working directory, no folder above is tried
	folder := filepath.Dir(top)
	within := filepath.Base(top) // the path of the top file from the folder
	for absolute != filepath.Dir(absolute) {
		above = append(above, folder)
		if slices.ContainsFunc(usual, func(root string) bool { return isOtherFile(filepath.Join(root, within), top) }) {
			copies = append(copies, folder)
		}
		folder = filepath.Join(folder, "..")
		absolute = filepath.Dir(absolute)
		within = filepath.Join(filepath.Base(absolute), within)
	}
	d := disk{roots: slices.Concat(copies, usual, above), load: load}
	d.own = d.roots
	if slices.ContainsFunc(copies, isApart) {
		d.own = copies
	}
	return d
}

// isApart reports whether a folder is no part of the tree in the current folder, as fs/ with its own Kconfig is of
// Linux.
func isApart(folder string) bool {
	current, _ := os.Getwd()
	absolute, _ := filepath.Abs(folder)
	within, err := filepath.Rel(current, absolute)
	_, gitErr := os.Lstat(filepath.Join(folder, ".git"))
	return err != nil || !filepath.IsLocal(within) || gitErr == nil
}

// isOtherFile reports whether both are files, and not the same one.
func isOtherFile(a, b string) bool {
	one, err := os.Stat(a)
	other, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && one.Mode().IsRegular() && !os.SameFile(one, other)
}

func (d disk) Roots(mayLack bool) []string {
	if mayLack {
		return d.own
	}
	return d.roots
}

func (d disk) Load(path string) (*text.File, error) { return d.load(path) }

func (disk) Match(folder, pattern string) []string {
	path := filepath.Join(folder, pattern)
	if isFile(path) {
		return []string{path}
	}
	if !isPattern(pattern) {
		return nil
	}
	literal := strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(folder)
	paths, _ := filepath.Glob(filepath.Join(literal, pattern)) // a malformed pattern matches nothing
	return slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) })
}

// isFile is false for a folder, and for a pipe, whose reading might never end. The null device is an empty file.
func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.Mode().IsRegular() || path == os.DevNull)
}
