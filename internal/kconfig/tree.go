// Package kconfig holds a Kconfig tree: its symbols with their rules, and apart from them its menus.
//
// Package models/internal/kparse makes a tree. Below this one, evaluate works out one configuration as the
// configurator does, and translate gives formulas whose solutions are the configurations that stay unchanged.
// Those two share only the comparison of values, so that tests can hold each to the other.
package kconfig

import (
	"fmt"
	"strings"

	"spinal/models"
)

// A Dialect says which configurator gives a tree its meaning.
type Dialect uint8

// The dialects.
const (
	// Current is Linux 6.12, with what was added later.
	Current Dialect = iota
	// Classic is Linux 6.1 and what came before. Its choices have a value of their own, see [Choice].
	Classic
)

// A Tree is all that was read from a top file. It never changes.
type Tree struct {
	Dialect Dialect
	// ClassicBy is the first line that only the classic dialect reads, or nil. ClassicFor says what it has.
	ClassicBy  *Line
	ClassicFor string
	// Top is the path of the top file.
	Top string
	// Title is that of the main menu.
	Title string
	// Prefix stands before each name in a .config.
	Prefix string
	// Symbols has the options in the order of their first definitions, which is that of a .config. The modes of
	// choices, and the probes, are among them.
	Symbols []*Symbol
	// Modules is the bool that allows the value m. If it is nil, every tristate is as a bool.
	Modules *Symbol
	Choices []*Choice
	Menu    []*Entry

	options map[string]*Symbol
}

// Add appends a symbol, and gives it its ID.
func (t *Tree) Add(s *Symbol) {
	s.ID = len(t.Symbols)
	t.Symbols = append(t.Symbols, s)
	if s.Kind != Option {
		return
	}
	if t.options == nil {
		t.options = map[string]*Symbol{}
	}
	t.options[s.Name] = s
}

// Option returns the option of that name, or nil if there is none that has a type.
func (t *Tree) Option(name string) *Symbol {
	if s := t.options[name]; s != nil && s.Type != Untyped {
		return s
	}
	return nil
}

// A File is one reading of a file, which may be sourced several times.
type File struct {
	Path string
	// SourcedBy is nil for the top file.
	SourcedBy *Line
}

// A Line is a statement as it is written, before macros are expanded.
type Line struct {
	File   *File
	Number int
	Text   string
}

// Position returns where the line starts.
func (l Line) Position() models.Position {
	return models.Position{File: l.File.Path, Line: l.Number}
}

// Errorf returns a mistake on this line, with the chain of source statements that led to it.
func (l Line) Errorf(format string, args ...any) *models.Error {
	const longestChain = 12 // half a small screen
	var message strings.Builder
	fmt.Fprintf(&message, format, args...)
	for n, by := 0, l.File.SourcedBy; by != nil; n, by = n+1, by.File.SourcedBy {
		if n == longestChain {
			message.WriteString("\n  and so on")
			break
		}
		fmt.Fprintf(&message, "\n  sourced from %s", by.Position())
	}
	return &models.Error{Position: l.Position(), Message: message.String()}
}
