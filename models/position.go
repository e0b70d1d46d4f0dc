package models

import (
	"fmt"
	"strconv"
)

// A Position is a place in a file. Lines and columns count from 1, columns in characters.
// Zero means unknown. For text that came from a flag, File is the flag's name.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", leaving out what is unknown.
func (p Position) String() string {
	s := p.File
	if p.Line > 0 {
		s += ":" + strconv.Itoa(p.Line)
		if p.Column > 0 {
			s += ":" + strconv.Itoa(p.Column)
		}
	}
	return s
}

// Errorf returns an [*Error] at p.
func (p Position) Errorf(format string, args ...any) error {
	return &Error{Position: p, Message: fmt.Sprintf(format, args...)}
}

// An Error is a mistake in the input. Several in one file are joined with [errors.Join].
type Error struct {
	Position Position
	Message  string
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	if where := e.Position.String(); where != "" {
		return where + ": " + e.Message
	}
	return e.Message
}
