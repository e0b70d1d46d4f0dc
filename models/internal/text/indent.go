package text

import (
	"errors"
	"slices"
	"strings"

	"spinal/models"
)

// NoBreakSpace stands for a space in text that is copied from a web page. It counts as a blank, except in
// the clauses of DIMACS and SXFM.
const NoBreakSpace = '\u00A0'

// Indent returns the width of the blanks that start line, and the rest of the line.
func Indent(line string, tabWidth int) (width int, rest string) {
	for i, r := range line {
		switch r {
		case ' ', NoBreakSpace:
			width++
		case '\t':
			width += tabWidth - width%tabWidth
		default:
			return width, line[i:]
		}
	}
	return width, ""
}

// tabWidths lists the widths that editors give a tab.
var tabWidths = [...]int{8, 2, 4}

// ReadIndented reads a feature tree that is written by indentation. Where the text indents with both
// tabs and spaces, it tries the usual tab widths, and accepts the tree only if all that give one agree.
// If none gives one, the error is that of the width which got furthest.
func ReadIndented(
	s string, start models.Position, read func(tabWidth int) (*models.FeatureModel, error),
) (*models.FeatureModel, error) {
	mixed := firstMixedIndent(s)
	tree, furthest := read(tabWidths[0])
	if mixed < 0 {
		return tree, furthest
	}
	for _, width := range tabWidths[1:] {
		other, err := read(width)
		switch {
		case err != nil:
			if lineOf(err) > lineOf(furthest) {
				furthest = err
			}
		case tree == nil:
			tree = other
		case !slices.EqualFunc(tree.Groups, other.Groups, sameGroup):
			at := models.Position{File: start.File, Line: start.Line + mixed, Column: 1}
			return nil, at.Errorf("the indentation mixes tabs and spaces, " +
				"and the tree depends on how wide a tab is; use one or the other")
		}
	}
	if tree == nil {
		return nil, furthest
	}
	return tree, nil
}

// lineOf returns the line of an error, or 0 if it has none or is nil.
func lineOf(err error) int {
	if e, ok := errors.AsType[*models.Error](err); ok {
		return e.Position.Line
	}
	return 0
}

func sameGroup(a, b models.Group) bool {
	return a.Parent == b.Parent && slices.Equal(a.Members, b.Members)
}

// firstMixedIndent returns the index of the line by which s has indented with both tabs and
// spaces, or -1.
func firstMixedIndent(s string) int {
	var tabs, spaces bool
	index := 0
	for line := range strings.Lines(s) {
		_, rest := Indent(line, 1)
		blanks := line[:len(line)-len(rest)]
		if rest != "\n" && rest != "" {
			tabs = tabs || strings.Contains(blanks, "\t")
			spaces = spaces || strings.Trim(blanks, "\t") != ""
		}
		if tabs && spaces {
			return index
		}
		index++
	}
	return -1
}
