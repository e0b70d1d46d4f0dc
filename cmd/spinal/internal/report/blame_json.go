package report

import (
	"context"

	"spinal/engine"
	"spinal/models"
)

type blameJSON struct {
	Holds          *bool                `json:"holds"`
	Runs           int                  `json:"runs"`
	Passed         int                  `json:"passed"`
	Failed         int                  `json:"failed"`
	Skipped        int                  `json:"skipped"`
	Complete       bool                 `json:"complete"`
	Causes         []causeJSON          `json:"causes"`
	Candidates     []engine.Interaction `json:"candidates,omitempty"`
	MoreCandidates bool                 `json:"more_candidates,omitempty"`
	Unexplained    *exampleJSON         `json:"unexplained,omitempty"`
	Untestable     []engine.Interaction `json:"untestable,omitempty"`
	Next           []models.Product     `json:"next,omitempty"`
	Results        string               `json:"results,omitempty"`
	limited
}

type causeJSON struct {
	Interaction engine.Interaction `json:"interaction"`
	Failures    int                `json:"failures"`
	exampleJSON
}

type exampleJSON struct {
	Example models.Product `json:"example"`
	Log     string         `json:"log"`
	LogFile string         `json:"log_file,omitempty"`
}

func (r Blame) exampleOf(result models.Result) exampleJSON {
	return exampleJSON{Example: notNull(result.Product.Selected), Log: r.Logs[result.Log], LogFile: result.Log}
}

func (r Blame) writeJSON(_ context.Context, p *page) {
	found := r.Found
	o := blameJSON{
		Runs:     found.Runs,
		Passed:   found.Passed,
		Failed:   found.Failed,
		Skipped:  found.Skipped,
		Complete: found.Complete,
		Causes: each(found.Causes, func(c engine.Cause) causeJSON {
			return causeJSON{c.Interaction, c.Failures, r.exampleOf(c.Example)}
		}),
		Candidates:     found.Candidates,
		MoreCandidates: found.HasMoreCandidates,
		Untestable:     found.Untestable,
		Next:           each(found.Next, func(c models.Configuration) models.Product { return notNull(c.Selected) }),
		Results:        r.Results,
		limited:        limitedBy(r.Stopped),
	}
	if r.Status() != Undecided {
		o.Holds = new(found.Holds())
	}
	if found.Unexplained != nil {
		o.Unexplained = new(r.exampleOf(*found.Unexplained))
	}
	p.encode(o)
}

func (Blame) unknown(l limited) object { return blameJSON{Causes: []causeJSON{}, limited: l} }
