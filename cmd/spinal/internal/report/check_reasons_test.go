package report_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
)

// holdingFor returns a report in which old and full hold for the given reasons, and the others by exploration.
func holdingFor(t *testing.T, reasons ...engine.PassReason) report.Check {
	r := latentFault(t)
	exploration := &engine.Grounds{Reasons: []engine.PassReason{{Proof: engine.Exploration}}}
	explored := engine.Verdict{Outcome: engine.Holds, Grounds: exploration}
	proved := engine.Verdict{Outcome: engine.Holds, Grounds: &engine.Grounds{Reasons: reasons}}
	r.Result.Verdicts = verdicts{
		engine.Old:        proved,
		engine.Spinal:     explored,
		engine.Orthogonal: explored,
		engine.Full:       proved,
	}
	return r
}

func TestAProofIsNamedOnceForAllThatItServes(t *testing.T) {
	r := holdingFor(t, engine.PassReason{Proof: engine.Slices, Components: []string{"door", "rear lamp"}})
	require.Contains(t, text(t, r), "conforms.\n"+
		`For old, full: no slice with a component that differs allows a witness (explored: door, "rear lamp").`+"\n")
	require.Contains(t, html(t, r), "For old, full: no slice")
	require.Contains(t, string(keys(t, r)["old"]), `"reasons":[{"proof":"slices","components":["door","rear lamp"]}]`)
}

func TestAProofForSomeProductsClaimsNoMore(t *testing.T) {
	r := holdingFor(t,
		engine.PassReason{Proof: engine.SameTraces, Products: new(productsOf(t, "a"))},
		engine.PassReason{Proof: engine.Exploration, Products: new(productsOf(t, "!a"))})
	require.Contains(t, text(t, r), "For old, full: in some products, the implementation has just the traces")
	require.Contains(t, string(keys(t, r)["full"]),
		`"reasons":[{"proof":"same_traces","formula":"a"},{"proof":"exploration","formula":"!a"}]`)
}

func TestAReasonThatIsNoNewsIsOnlyInTheJSON(t *testing.T) {
	explored := holdingFor(t, engine.PassReason{Proof: engine.Exploration})

	byCriterion := holdingFor(t, engine.PassReason{Proof: engine.SameTraces})
	byCriterion.Result.Criterion = &engine.Criterion{}

	besideFailure := holdingFor(t, engine.PassReason{Proof: engine.Slices})
	besideFailure.Result.Verdicts[engine.Orthogonal] = latentFault(t).Result.Verdicts[engine.Orthogonal]

	for _, r := range []report.Check{explored, byCriterion, besideFailure} {
		require.NotContains(t, text(t, r), "For old")
		require.Contains(t, string(keys(t, r)["old"]), `"reasons":[{"proof":`)
	}
}
