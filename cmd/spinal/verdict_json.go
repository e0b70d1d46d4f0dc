package main

import (
	"spinal/engine"
	"spinal/models"
)

type verdictJSON struct {
	Holds      *bool        `json:"holds"`
	Failing    *setJSON     `json:"failing,omitempty"`
	Witness    *witnessJSON `json:"witness,omitempty"`
	Sufficient bool         `json:"sufficient_condition,omitempty"`
}

type witnessJSON struct {
	Product models.Product `json:"product,omitzero"`
	Trace   models.Trace   `json:"trace"`
	NewAt   *int           `json:"new_at,omitempty"`
	Spines  []models.Trace `json:"spines,omitempty"`
}

// checkedJSON is what the answers of the three commands share.
type checkedJSON struct {
	Products      setJSON            `json:"products"`
	NarrowedBy    []string           `json:"narrowed_by,omitempty"`
	MissingInputs *missingInputsJSON `json:"missing_inputs,omitempty"`
	limited
}

type missingInputsJSON struct {
	Products *setJSON     `json:"products,omitempty"`
	Witness  *witnessJSON `json:"witness"`
}

type singleCheckJSON struct {
	verdictJSON
	checkedJSON
}

type checkJSON struct {
	checkedJSON
	Old        verdictJSON `json:"old"`
	Spinal     verdictJSON `json:"spinal"`
	Orthogonal verdictJSON `json:"orthogonal"`
	Full       verdictJSON `json:"full"`
}

// object returns the JSON of a report. Without counts, nothing is known at all.
func (c *checking) object(report *engine.Report, counts counts, l limited) jsonObject {
	verdict := func(p engine.Property) verdictJSON { return c.verdictJSON(report.Verdicts[p], counts) }
	checked := checkedJSON{NarrowedBy: each(report.Narrowed, models.Position.String), limited: l}
	if counts != nil {
		checked.Products = counts.json(report.Products)
	}
	if inputs := c.verdictJSON(report.Inputs, counts); inputs.Witness != nil {
		checked.MissingInputs = &missingInputsJSON{inputs.Failing, inputs.Witness}
	}
	if len(c.options.Properties) == 1 {
		return singleCheckJSON{verdict(c.options.Properties[0]), checked}
	}
	return checkJSON{checked, verdict(engine.Old), verdict(engine.Spinal), verdict(engine.Orthogonal), verdict(engine.Full)}
}

func (c *checking) verdictJSON(v engine.Verdict, counts counts) verdictJSON {
	result := verdictJSON{Sufficient: v.Sufficient}
	if v.Outcome != engine.Undecided {
		result.Holds = new(v.Outcome == engine.Holds)
	}
	if v.Failing != nil {
		result.Failing = new(counts.json(*v.Failing))
	} else if !c.options.Merged {
		result.Failing = &setJSON{}
	}
	if w := v.Witness; w != nil {
		if result.Witness = (&witnessJSON{Product: w.Product, Trace: w.Trace, Spines: w.Spines}); len(w.Spines) > 0 {
			result.Witness.NewAt = &w.NewAt
		}
	}
	return result
}
