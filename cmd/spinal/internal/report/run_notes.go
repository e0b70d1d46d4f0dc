package report

import (
	"encoding/json"

	"spinal/engine"
	"spinal/models"
)

// RunNotes are what the report of a run knows beyond its results. A record keeps them, so that a report of that says
// the same.
type RunNotes struct {
	// ProductFlags has those of a [Run] for each product, by its features.
	ProductFlags map[string][]string `json:"product_flags,omitempty"`
	TargetFlags  []string            `json:"target_flags,omitempty"`
	Unnoticed    *Unnoticed          `json:"unnoticed,omitempty"`
}

// MarshalJSON returns the same as a report has.
func (u *Unnoticed) MarshalJSON() ([]byte, error) { return json.Marshal(u.json()) }

// UnmarshalJSON reads that.
func (u *Unnoticed) UnmarshalJSON(data []byte) error {
	var stored unnoticedJSON
	err := json.Unmarshal(data, &stored)
	fault := func(s stuckJSON) engine.StuckFeature {
		return engine.StuckFeature{Feature: s.Feature, On: s.Stuck == onOrOff(true)}
	}
	*u = Unnoticed{each(stored.Impossible, fault), each(stored.Undecided, fault), stored.Unguarded}
	return err
}

// FlagsFor returns the flags for a product. For one that has none, they are the given ones and its features.
func (n RunNotes) FlagsFor(product models.Product, reading []string) []string {
	if flags, isKnown := n.ProductFlags[product.String()]; isKnown {
		return flags
	}
	return append(reading, "--product", product.String())
}
