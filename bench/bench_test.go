package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func familyNamed(name string) Family {
	families := Families()
	return families[slices.IndexFunc(families, func(f Family) bool { return f.Name == name })]
}

func TestEveryFamilyHasItsKnownVerdicts(t *testing.T) {
	phone, err := new(format.Reader).FeatureModel("../models/examples/phone.uvl")
	require.NoError(t, err)
	over, err := Over(t.Context(), phone, "phone.uvl")
	require.NoError(t, err)
	for _, family := range append(Families(), over) {
		for size := MinSize; size <= min(7, cmp.Or(family.QuickSize, family.MaxSize)); size++ {
			for seed := range uint64(4) {
				c := family.Generate(size, seed)
				for _, operation := range Operations() {
					if !c.Suits(operation) && size > 4 || c.Spec.Network != nil && seed > 0 {
						continue // flat forms grow fast, and networks do not depend on the seed
					}
					var m Measurement
					verify, err := c.perform(t.Context(), operation, &m)
					if err == nil && verify != nil {
						err = verify(t.Context())
					}
					require.NoError(t, err, "%s of %s, size %d, seed %d", operation, family.Name, size, seed)
				}
			}
		}
	}
}

func TestTheFaultOfTheModesSlipsPastTheSpinalSuite(t *testing.T) {
	c := familyNamed("modes").Generate(300, 1)
	report, err := engine.Check(t.Context(), c.Spec, c.Faulty, engine.CheckOptions{Tested: c.Tested})
	require.NoError(t, err)
	var outcomes []engine.Outcome
	for _, p := range []engine.Property{engine.Old, engine.Spinal, engine.Orthogonal, engine.Full} {
		outcomes = append(outcomes, report.Verdicts[p].Outcome)
	}
	require.Equal(t, []engine.Outcome{engine.Holds, engine.Holds, engine.Fails, engine.Fails}, outcomes)
}

func TestTheSameSeedGivesTheSameLine(t *testing.T) {
	interacting := familyNamed("interacting")
	require.Equal(t, interacting.Generate(30, 5), interacting.Generate(30, 5))
	require.NotEqual(t, interacting.Generate(30, 5).Tested, interacting.Generate(30, 6).Tested)
}

func TestTheBaselineListsEveryProduct(t *testing.T) {
	c := familyNamed("interacting").Generate(9, 3)
	want, err := engine.Count(t.Context(), c.Spec.Products())
	require.NoError(t, err)
	m, err := c.Measure(t.Context(), Baseline, time.Hour)
	require.NoError(t, err)
	require.True(t, m.Finished)
	require.Less(t, m.Products, 1<<9, "the constraints rule some out")
	require.EqualValues(t, want.Int64(), m.Products)
}

func TestAWrongVerdictIsNoticed(t *testing.T) {
	c := familyNamed("modes").Generate(4, 0)
	c.Failing = models.Not(c.Failing.Operands[0])
	for _, operation := range []Operation{Conform, Orthogonal, Baseline} {
		_, err := c.Measure(t.Context(), operation, time.Hour)
		require.ErrorIs(t, err, ErrWrong)
	}
}

func TestALimitStopsAMeasurement(t *testing.T) {
	c := familyNamed("modes").Generate(60, 0)
	m, err := c.Measure(t.Context(), Baseline, time.Millisecond)
	require.NoError(t, err)
	require.False(t, m.Finished)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = c.Measure(ctx, Conform, time.Hour)
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkFamilies(b *testing.B) {
	for _, family := range Families() {
		sizes := []int{20, 200}
		switch family.Name {
		case "modes":
			sizes = append(sizes, 1000, 2000, 10_000)
		case "lift":
			sizes = []int{family.QuickSize}
		}
		for _, size := range sizes {
			for _, operation := range []Operation{Project, New, Conform, Orthogonal, Plan} {
				b.Run(fmt.Sprintf("%s/%d/%s", family.Name, size, operation), func(b *testing.B) {
					c := family.Generate(size, 0)
					b.ReportAllocs()
					for b.Loop() {
						_, err := c.perform(b.Context(), operation, &Measurement{})
						require.NoError(b, err)
					}
				})
			}
		}
	}
}
