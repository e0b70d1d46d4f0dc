package table

// This file is for a table that was made for an earlier version of the model, and may have features that are gone.

import (
	"spinal/models"
)

// EarlierProducts is like [Table.Products], but a heading or a member that would be refused as unknown is taken for a
// feature that the model has lost. The products have those by the names that the table has.
func (t *Table) EarlierProducts() []models.Configuration {
	t.isEarlier = true
	return t.Products()
}

// strangeCells returns, by column, the marks of a row's cells under the headings that are no feature.
func (r *reader) strangeCells(next row) map[int]mark {
	marks := map[int]mark{}
	for i, c := range r.columns {
		if c.kind == strangeColumn {
			marks[i] = markOf(next.cell(i))
		}
	}
	return marks
}

// mayBeFormer reports whether a column whose heading is unknown can be read as that of a lost feature.
func (r *reader) mayBeFormer(c *column) bool { return r.isEarlier && !c.marks.has(other) }

// addFormer adds the i'th column to the products, for each of which there is a result of strangeCells.
func (r *reader) addFormer(i int, products []models.Configuration, cells []map[int]mark) {
	name := models.FeatureName(r.columns[i].heading)
	for n := range products {
		if stateOf(cells[n][i], r.notation|r.columns[i].marks) == on {
			products[n].Selected = append(products[n].Selected, name)
		} else {
			products[n].Deselected = append(products[n].Deselected, name)
		}
	}
}

// isFormerMember reports whether a value in the column of a group names a member that is gone.
func (r *reader) isFormerMember(c *column, value string) bool {
	return r.isEarlier && len(c.group.named(value)) == 0 && !r.isFeature(value)
}
