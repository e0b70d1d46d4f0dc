package words

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"spinal/models"
)

// ProductNames names the products of a run. A program may depend on any feature, so a name has all of them, except
// those that the tree makes mandatory in every product and no guard mentions.
//
// Where that is too long, the features that fewest of the products share go first, and a digest of all stands for
// the rest: "tls,ipv6 and 412 more #5f1c02aa". So different products have different names, even in different runs.
func ProductNames(products []models.Product, b *models.Behaviour) []string {
	everywhere := mandatory(b.Features)
	holders := map[models.FeatureName]int{}
	var all models.Product
	for _, product := range products {
		for _, name := range product {
			if holders[name] == 0 {
				all = append(all, name)
			}
			holders[name]++
		}
	}
	isGuarding := map[models.FeatureName]bool{}
	for _, name := range Guarding(all, b) {
		isGuarding[name] = true
	}
	// Of features that equally many share, those of the guards go first.
	rank := func(name models.FeatureName) int {
		if isGuarding[name] {
			return 2 * holders[name]
		}
		return 2*holders[name] + 1
	}
	names := make([]string, len(products))
	for i, product := range products {
		telling := slices.DeleteFunc(slices.Clone(product), func(name models.FeatureName) bool {
			return everywhere[name] && !isGuarding[name]
		})
		text := Product(telling)
		if len(telling) > 0 && text != strings.Join(Names(telling), ",") {
			slices.SortStableFunc(telling, func(x, y models.FeatureName) int { return cmp.Compare(rank(x), rank(y)) })
			text = Product(telling) + " #" + digest(telling)
		}
		names[i] = text
	}
	return names
}

// mandatory marks the root of a tree, and the features that mandatory groups lead to from there.
func mandatory(m *models.FeatureModel) map[models.FeatureName]bool {
	marked := map[models.FeatureName]bool{}
	if !m.Tree {
		return marked
	}
	children := map[models.FeatureID][]models.FeatureID{}
	for _, g := range m.Groups {
		if g.Kind == models.Mandatory {
			children[g.Parent] = append(children[g.Parent], g.Members...)
		}
	}
	for todo := []models.FeatureID{0}; len(todo) > 0; todo = append(todo[1:], children[todo[0]]...) {
		marked[m.Features[todo[0]].Name] = true
	}
	return marked
}

// digest does not depend on the order of the features.
func digest(product models.Product) string {
	hash := fnv.New32a()
	fmt.Fprint(hash, Names(slices.Sorted(slices.Values(product))))
	return fmt.Sprintf("%08x", hash.Sum32())
}
