package report

import (
	"context"

	"spinal/engine"
	"spinal/models"
)

type checkJSON struct {
	checkedJSON
	Old        verdictJSON `json:"old"`
	Spinal     verdictJSON `json:"spinal"`
	Orthogonal verdictJSON `json:"orthogonal"`
	Full       verdictJSON `json:"full"`
}

type singleCheckJSON struct {
	verdictJSON
	checkedJSON
}

// checkedJSON is what the answers on one property and on four share.
type checkedJSON struct {
	Products   setJSON        `json:"products"`
	NarrowedBy []string       `json:"narrowed_by,omitempty"`
	Criterion  *criterionJSON `json:"syntactic_criterion,omitempty"`
	Learned    *learnedJSON   `json:"learned,omitempty"`
	// MissingInputs is left out if it is nil, and is null if it points to nil.
	MissingInputs **missingInputsJSON `json:"missing_inputs,omitempty"`
	limited
}

type missingInputsJSON struct {
	Products *failingJSON `json:"products,omitempty"`
	Witness  *witnessJSON `json:"witness"`
}

type verdictJSON struct {
	Holds      *bool            `json:"holds"`
	Failing    *failingJSON     `json:"failing,omitempty"`
	Witness    *witnessJSON     `json:"witness,omitempty"`
	Sufficient bool             `json:"sufficient_condition,omitempty"`
	Reasons    []passReasonJSON `json:"reasons,omitempty"`
}

type witnessJSON struct {
	Product    models.Product       `json:"product,omitzero"`
	Trace      models.Trace         `json:"trace"`
	NewAt      *int                 `json:"new_at,omitempty"`
	Spines     []models.Trace       `json:"spines,omitempty"`
	State      *stateJSON           `json:"state,omitempty"`
	SpineState *stateJSON           `json:"spine_state,omitempty"`
	Transcript []transcriptLineJSON `json:"transcript,omitempty"`
}

func (r Check) writeJSON(ctx context.Context, p *page) {
	counts := p.count(ctx, r.sets()...)
	p.encode(r.object(r.productsJSON(counts), counts, limitedBy(r.Stopped)))
}

func (r Check) unknown(l limited) object {
	r.Result = &engine.Report{}
	return r.object(setJSON{}, nil, l)
}

// hasProducts reports whether the check has come as far as knowing which products it is about.
func (r Check) hasProducts() bool { return r.Result.Products != engine.Products{} }

func (r Check) productsJSON(counts counts) setJSON {
	if !r.hasProducts() {
		return setJSON{}
	}
	return counts.json(r.Result.Products)
}

// sets returns every set that the JSON has.
func (r Check) sets() []engine.Products {
	if !r.hasProducts() {
		return nil
	}
	sets := []engine.Products{r.Result.Products}
	for _, p := range r.Options.Properties {
		if failing := r.Result.Verdicts[p].Failing; failing != nil {
			sets = append(sets, *failing)
		}
	}
	if failing := r.Result.Inputs.Failing; failing != nil {
		sets = append(sets, *failing)
	}
	return sets
}

func (r Check) checked(products setJSON, counts counts, l limited) checkedJSON {
	checked := checkedJSON{
		Products:   products,
		NarrowedBy: each(r.Result.Narrowed, models.Position.String),
		Criterion:  criterionOf(r.Result.Criterion),
		Learned:    learnedOf(r.Impl, r.Program),
		limited:    l,
	}
	if r.Result.Inputs.Outcome != engine.Holds {
		checked.MissingInputs = new(r.missingInputs(counts))
	}
	return checked
}

func (r Check) object(products setJSON, counts counts, l limited) object {
	checked := r.checked(products, counts, l)
	verdict := func(p engine.Property) verdictJSON { return r.verdictJSON(r.Result.Verdicts[p], counts) }
	if p, ok := r.single(); ok {
		if r.subject().crashed() {
			p = engine.Full // whose witness is the crash
		}
		return singleCheckJSON{verdict(p), checked}
	}
	return checkJSON{
		checkedJSON: checked,
		Old:         verdict(engine.Old),
		Spinal:      verdict(engine.Spinal),
		Orthogonal:  verdict(engine.Orthogonal),
		Full:        verdict(engine.Full),
	}
}

// missingInputs returns nil if no missing input was found.
func (r Check) missingInputs(counts counts) *missingInputsJSON {
	inputs := r.verdictJSON(r.Result.Inputs, counts)
	if inputs.Witness == nil {
		return nil
	}
	return &missingInputsJSON{Products: inputs.Failing, Witness: inputs.Witness}
}

func (r Check) verdictJSON(v engine.Verdict, counts counts) verdictJSON {
	return verdictJSON{
		Holds:      holdsJSON(v.Outcome),
		Failing:    r.failingJSON(v, counts),
		Witness:    r.witnessJSON(v.Witness),
		Sufficient: v.Sufficient,
		Reasons:    each(reasonsOf(v), passReasonOf),
	}
}

// holdsJSON returns true, false, or null for undecided.
func holdsJSON(outcome engine.Outcome) *bool {
	if outcome == engine.Undecided {
		return nil
	}
	return new(outcome == engine.Holds)
}

func (r Check) witnessJSON(w *engine.Witness) *witnessJSON {
	if w == nil {
		return nil
	}
	witness := &witnessJSON{
		Product:    w.Product,
		Trace:      w.Trace,
		Spines:     w.Spines,
		State:      stateOf(w.State),
		SpineState: stateOf(w.SpineState),
		Transcript: transcriptJSON(r.transcriptOf(w)),
	}
	if len(w.Spines) > 0 {
		witness.NewAt = &w.NewAt
	}
	return witness
}
