package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

// ring writes a ring of states, each with an edge back to the state home, and a new action at its end.
func ring(text *strings.Builder, prefix string, size int, home, answer string) {
	for i := range size {
		fmt.Fprintf(text, "%[1]s%[2]d -> %[1]s%[3]d : ?next\n", prefix, i, (i+1)%size)
		fmt.Fprintf(text, "%s%d -> %s : ?back\n", prefix, i, home)
	}
	fmt.Fprintf(text, "%[1]s%[2]d -> %[1]s : ?new [f]\n%[1]s -> s0 : !%[3]s\n", prefix, size-1, answer)
}

// Ten times the states may take at most 15 times as long.
func BenchmarkOrthogonalOnARing(b *testing.B) {
	const header = "features f\ninitial s0\n"
	for _, size := range []int{10_000, 100_000} {
		var plain, latent strings.Builder
		ring(&plain, "s", size, "s0", "done")
		ring(&latent, "s", size, "u0", "done")
		ring(&latent, "u", size, "u0", "wrong")
		for _, c := range []struct {
			impl string
			want engine.Outcome
		}{{plain.String(), engine.Holds}, {latent.String(), engine.Fails}} {
			b.Run(fmt.Sprint(c.want, "/", size), func(b *testing.B) {
				spec, impl := parse(b, header+plain.String()), parse(b, header+c.impl)
				options := engine.CheckOptions{Properties: []engine.Property{engine.Orthogonal}}
				for b.Loop() {
					report, err := engine.Check(b.Context(), spec, impl, options)
					require.NoError(b, err)
					require.Equal(b, c.want, report.Outcome())
				}
			})
		}
	}
}

// links returns components that each pass a token to the next, so that all 2^n states are reached.
func links(name string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "component %s%d\ninitial empty\n", name, i)
		fmt.Fprintf(&text, "empty -> full : ?pass%d\nfull -> empty : !pass%d\nend\n", i, i+1)
	}
	return text.String()
}

// The last two links of a chain, as two components and as one. They start at the token with the given number.
const (
	twoLinks = `
component next_to_last
	initial empty
	empty -> full : ?pass%d
	full -> empty : !passed
end
component last
	initial empty
	empty -> full : ?passed
	empty -> full : ?poke [f]
	full -> empty : !done
end`
	doubleLink = `
component both
	initial neither
	neither -> first : ?pass%[1]d
	second -> both : ?pass%[1]d
	first -> second : !passed
	both -> second : !passed
	neither -> second : ?poke [f]
	first -> both : ?poke [f]
	second -> neither : !done
	both -> first : !done
end`
)

func chain(t testing.TB, name string, length int, end string) *models.Behaviour {
	return parse(t, "features f\n"+links(name, length-2)+fmt.Sprintf(end, length-2))
}

func TestComponentsWithOtherNamesPairOffByTheirActions(t *testing.T) {
	spec, impl := chain(t, "link", 100, twoLinks), chain(t, "stage", 100, twoLinks)
	report, err := engine.Check(endingAfter(t, maxPolls), spec, impl, engine.CheckOptions{})
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Outcome())
	require.Empty(t, report.Criterion.Differences)
}

// The ends of the two chains do not pair off, and depend on all the rest. So nothing helps but exploring.
func BenchmarkCheckAChain(b *testing.B) {
	for _, length := range []int{17, 20} {
		b.Run(fmt.Sprint(1<<length, " states"), func(b *testing.B) {
			spec, impl := chain(b, "link", length, twoLinks), chain(b, "link", length, doubleLink)
			for b.Loop() {
				report, err := engine.Check(b.Context(), spec, impl, engine.CheckOptions{})
				require.NoError(b, err)
				require.Equal(b, engine.Holds, report.Outcome())
			}
		})
	}
}
