package kconfig

import "iter"

// An EntryKind says which statement an [Entry] is.
type EntryKind uint8

// The kinds of entry.
const (
	ConfigEntry EntryKind = iota
	ChoiceEntry
	MenuEntry
	CommentEntry
	// IfEntry is only seen while a tree is read: afterwards its children take its place.
	IfEntry
)

// An Entry is a place in the menus. It adds no rule: what it asks of its children is in their definitions.
type Entry struct {
	Kind EntryKind
	// Definition is set for a config or a choice, and Heading for the others.
	Definition *Definition
	Heading    *Heading
	// Children has what a block encloses. For a config it has the entries that follow it and depend on it.
	Children []*Entry
}

// A Heading is a menu or a comment, which a .config mentions if it is visible.
type Heading struct {
	Title   string
	Depends *Condition
	// VisibleIf has the menu's own "visible if" lines, without those of the menus around it.
	VisibleIf []*Expr
}

// Entries yields the entries of a menu, each before its children.
func Entries(menu []*Entry) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) { walk(menu, yield) }
}

func walk(menu []*Entry, yield func(*Entry) bool) bool {
	for _, e := range menu {
		if !yield(e) || !walk(e.Children, yield) {
			return false
		}
	}
	return true
}
