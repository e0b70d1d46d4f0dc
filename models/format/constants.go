package format

import (
	"fmt"
	"maps"
	"slices"

	"spinal/internal/suggest"
	"spinal/models"
)

// CheckConstants returns an error if none of the models that have been read has one of the [Reader.Constants].
// Call it after the last.
func (r *Reader) CheckConstants() error {
	for _, name := range slices.Sorted(maps.Keys(r.Constants)) {
		if slices.Contains(r.declared, name) {
			continue
		}
		if nearest := suggest.Nearest(name, r.declared); nearest != "" {
			const message = "no model has the constant %s; did you mean %s?"
			return fmt.Errorf(message, models.Quote(name), models.Quote(nearest))
		}
		return fmt.Errorf("no model has the constant %s", models.Quote(name))
	}
	return nil
}

// DeclaredConstants returns the names of those in the models that have been read.
func (r *Reader) DeclaredConstants() []string { return slices.Clone(r.declared) }

func (r *Reader) override(constant string) (value int, isSet bool) {
	r.declared = append(r.declared, constant)
	value, isSet = r.Constants[constant]
	return value, isSet
}
