package reference_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/reference"
	"spinal/models"
	"spinal/models/format"
)

func TestOnlyAViolationReplays(t *testing.T) {
	const text = `features loud
		var n : 0..1 = 0
		initial s
		s -> t : ?set(1)
		t -> s : tau / n := 1
		s -> s : ?arm
		s -> s : ?off
		s -> s : !ring [loud]
		always n == 0
		never !ring, delta [n == 1] after ?arm until ?off, ?arm, ?set`
	_, b, err := new(format.Reader).ModelFrom("m.iofts", strings.NewReader(text))
	require.NoError(t, err)
	for _, c := range []struct {
		requirement    int
		product        models.Product
		run, objection string
	}{
		{0, nil, "?set(1) tau", ""},
		{0, nil, "?set(1)", "is met"},
		{0, nil, "tau", "cannot follow"},
		{1, models.Product{"loud"}, "?set(1) tau ?arm !ring", ""},
		{1, models.Product{"loud"}, "?set(1) tau ?arm delta", "is met"},
		{1, nil, "?set(1) tau ?arm delta", ""},
		{1, nil, "?set(1) tau ?arm !ring", "is met"},
		{1, nil, "?arm delta", "is met"},
		{1, nil, "?set(1) tau delta", "does not apply"},
		{1, nil, "?arm ?set(1) tau delta", "does not apply"},
		{1, nil, "?set(1) tau ?arm ?off", "forbidden"},
	} {
		var run []models.Action
		for word := range strings.FieldsSeq(c.run) {
			run = append(run, models.Action{})
			require.NoError(t, run[len(run)-1].UnmarshalText([]byte(word)))
		}
		projection := reference.New(t.Context(), b).Project(reference.One(b.Features, c.product))
		err := projection.Violates(c.requirement, run, nil)
		if c.objection == "" {
			require.NoError(t, err, c.run)
		} else {
			require.ErrorContains(t, err, c.objection, c.run)
		}
	}
}
