package format

import (
	"encoding/json"

	"spinal/models"
	"spinal/models/internal/savedplan"
	"spinal/models/internal/syntax"
)

// PlanVersion is the version of the plans that are written. It rises when a reader of the version
// before would misread one; new keys do not raise it.
const PlanVersion = 1

type planFile struct {
	Version    int              `json:"version"`
	Model      models.Digest    `json:"model,omitempty"`
	Since      *string          `json:"since,omitempty"`
	Harness    models.Digest    `json:"harness,omitempty"`
	Tested     []models.Product `json:"tested"`
	Steps      []planStep       `json:"steps"`
	LowerBound int              `json:"lower_bound"`
}

type planStep struct {
	Product models.Product    `json:"product"`
	Tests   []models.Trace    `json:"tests"`
	Kept    []models.KeptTest `json:"kept_tests,omitempty"`
}

// Plan returns a plan as versioned JSON.
func (w Writer) Plan(plan *models.Plan) ([]byte, error) {
	// The lists are not nil, so that empty ones are written as [] and not as null.
	file := planFile{
		Version:    PlanVersion,
		Model:      plan.Model,
		Since:      plan.Since,
		Harness:    plan.Harness,
		Tested:     append([]models.Product{}, plan.Tested...),
		Steps:      []planStep{},
		LowerBound: plan.LowerBound,
	}
	for _, step := range plan.Steps {
		file.Steps = append(file.Steps, planStep(step))
	}
	data, err := json.MarshalIndent(file, "", "\t")
	return append(data, '\n'), err
}

// Plan reads a plan that [Writer.Plan] wrote, or that "spinal plan --json" printed.
func (r *Reader) Plan(path string) (*models.Plan, error) {
	plan, _, err := r.PlanFor(path, nil)
	return plan, err
}

// PlanFor is like [Reader.Plan], and holds the names in the plan to those of b, unless that is nil. A feature that
// b lacks is an error. An action that it lacks gets a warning, since the other tests can still be run.
//
// It also returns the plan's products, the tested ones first, each with its position in the file.
func (r *Reader) PlanFor(path string, b *models.Behaviour) (*models.Plan, []models.Configuration, error) {
	return r.EarlierPlanFor(path, b, func(models.Digest) bool { return false })
}

// EarlierPlanFor is like [Reader.PlanFor], but the plan may have features that b lacks if it knows its model, and
// isOther says that this is not b.
func (r *Reader) EarlierPlanFor(
	path string, b *models.Behaviour, isOther func(models.Digest) bool,
) (_ *models.Plan, _ []models.Configuration, err error) {
	defer syntax.Catch(&err)
	f, err := r.load(path)
	syntax.Check(err)
	defer r.warn(f)
	if b != nil {
		addValuesIn(f.Text, b.Features)
	}
	plan, products := savedplan.Read(f, PlanVersion, b, isOther)
	return plan, products, nil
}
