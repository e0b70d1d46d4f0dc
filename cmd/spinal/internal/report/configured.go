package report

import (
	"context"

	"spinal/cmd/spinal/internal/words"
	"spinal/models"
)

// Configured is the product that a configuration becomes.
type Configured struct {
	informative
	Path    string
	Model   *models.FeatureModel
	Product models.Product
	// Output is where it has been written, if anywhere.
	Output string
}

func (r Configured) writeText(_ context.Context, p *page) {
	on := symbolsAmong(r.Model, r.Product)
	p.printf("%s: a product with %s on\n", words.Printable(r.Path), words.Count(len(on), "symbol"))
	if len(on) > 0 {
		p.printf("  %s\n", featureList(on, listedWidth))
	}
	if r.Output == "" {
		p.printf("\nTo save it, add -o .config.\n")
	}
}

// configuredJSON has no changes, since the product is what the file itself becomes.
type configuredJSON struct {
	Product models.Product `json:"product"`
	Changes []struct{}     `json:"changes"`
	Optimal *bool          `json:"optimal"`
	limited
}

func (r Configured) writeJSON(_ context.Context, p *page) {
	p.encode(configuredJSON{Product: r.Product, Changes: []struct{}{}, Optimal: new(true)})
}

func (Configured) unknown(l limited) object { return configuredJSON{limited: l} }
