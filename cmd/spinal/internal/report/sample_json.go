package report

import (
	"bytes"
	"context"
	"encoding/json"

	"spinal/models"
)

type productsJSON struct {
	Products *struct{} `json:"products"` // null here; a list is streamed in front of the other keys
	limited
}

type coveringJSON struct {
	Wise          *int    `json:"wise"`
	Interactions  *string `json:"interactions"`
	LowerBound    *int    `json:"lower_bound"`
	Optimal       *bool   `json:"optimal"`
	Covered       *string `json:"covered"`
	AtMost        *string `json:"interactions_at_most,omitempty"`
	Kept          *int    `json:"kept,omitempty"`
	CoveredByKept *string `json:"covered_by_kept,omitempty"`
}

type unmetRowsJSON struct {
	WithUnmet *int `json:"products_with_unmet_dependencies,omitempty"`
}

func (r Sample) unknown(l limited) object {
	if r.Method != Covering {
		return productsJSON{limited: l}
	}
	return struct {
		productsJSON
		coveringJSON
	}{productsJSON: productsJSON{limited: l}}
}

// writeJSON prints nothing if an error comes before the first product.
func (r Sample) writeJSON(_ context.Context, p *page) {
	r.Products = r.Tallied()
	const opening = `{"products":[`
	gap := ""
	if p.Indent {
		gap = "\n  "
	}
	spelt := map[models.FeatureName][]byte{}
	var line []byte
	before := opening
	r.stream(p, func(product []models.FeatureName) {
		line = append(line[:0], before+gap+"["...)
		for i, name := range product {
			if i > 0 {
				line = append(line, ',')
			}
			text, known := spelt[name]
			if !known {
				text = compactJSON(name)
				spelt[name] = text
			}
			line = append(line, text...)
		}
		line = append(line, ']')
		_, _ = p.Out.Write(line) // the output keeps the error
		before = ","
	})
	if before == opening {
		if p.err != nil {
			return
		}
		p.printf(opening)
	}
	rest := compactJSON(r.summary(p.err))[len("{"):]
	if len(rest) > len("}") {
		p.printf("],%s%s\n", gap, rest)
	} else {
		p.printf("]}\n")
	}
}

// summary returns the keys that follow the products, which an error may have cut short.
func (r Sample) summary(stopped error) object {
	s := r.covering
	unmet := unmetRowsJSON{r.withUnmet}
	if s == nil {
		return struct {
			unmetRowsJSON
			limited
		}{unmet, limitedBy(stopped)}
	}
	keys := coveringJSON{
		Wise:       &s.Wise,
		LowerBound: &s.LowerBound,
		Optimal:    new(s.Optimal()),
		Covered:    decimal(s.Covered),
	}
	if s.Complete {
		keys.Interactions = keys.Covered
	} else {
		keys.AtMost = decimal(s.AtMost)
	}
	if s.Kept > 0 {
		keys.Kept = new(s.Kept)
		keys.CoveredByKept = decimal(s.CoveredByKept)
	}
	revision := revisionOf(s)
	if revision != nil {
		keys.Kept = new(s.Kept - revision.Mended)
	}
	return struct {
		coveringJSON
		*revisionJSON
		unmetRowsJSON
		limited
	}{keys, revision, unmet, limitedBy(r.stopped)}
}

func compactJSON[Value any](value Value) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // names and these objects always encode
	return bytes.TrimSpace(out.Bytes())
}
