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
	load  func(path string) (*text.File, error)
}

// Disk returns the files of this machine, for the tree whose top file is at the given path. A relative path starts from
// srctree, unless that is empty; from the current folder; or from the top file's folder or one above it.
//
// One case goes before those. Suppose that the top file is ../old/src/Kconfig, and the current folder has a src/Kconfig
// of its own. Then ../old is another copy of the tree, and its files are the ones that are meant.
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
	return disk{roots: slices.Concat(copies, usual, above), load: load}
}

// isOtherFile reports whether both are files, and not the same one.
func isOtherFile(a, b string) bool {
	one, err := os.Stat(a)
	other, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && one.Mode().IsRegular() && !os.SameFile(one, other)
}

func (d disk) Roots() []string { return d.roots }

func (d disk) Load(path string) (*text.File, error) { return d.load(path) }

func (disk) Match(folder, pattern string) []string {
	path := filepath.Join(folder, pattern)
	if isFile(path) {
		return []string{path}
	}
	if !strings.ContainsAny(pattern, "*?[") {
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
