package sets

import (
	"math/big"

	"spinal/bdd"
	"spinal/models"
)

// atMost returns the products that keep to a sum, given those in which each operand holds.
func (s *Space) atMost(sum *models.Sum, operands []bdd.Set) bdd.Set {
	type partial struct {
		total    *big.Int
		products bdd.Set
	}
	partials := []partial{{new(big.Int), bdd.All}} // one for each total of the operands so far
	for i, operand := range operands {
		var next []partial
		places := map[string]int{} // in next, by total
		for _, p := range partials {
			s.Poll()
			with := partial{new(big.Int).Add(p.total, sum.Weights[i]), s.And(p.products, operand)}
			for _, q := range []partial{with, {p.total, s.Without(p.products, operand)}} {
				if place, known := places[q.total.String()]; known {
					next[place].products = s.Or(next[place].products, q.products)
				} else {
					places[q.total.String()] = len(next)
					next = append(next, q)
				}
			}
		}
		partials = next
	}
	allowed := bdd.Empty
	for _, p := range partials {
		if p.total.Cmp(sum.Most) <= 0 {
			allowed = s.Or(allowed, p.products)
		}
	}
	return allowed
}
