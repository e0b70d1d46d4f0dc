package webpage

// Analysis is the body for the findings on a feature model.
type Analysis struct {
	Figures []Figure
	// Tree says that the features form one. Otherwise they are a list.
	Tree bool
	// Features has each feature before its children, and those before its next sibling.
	Features []Feature
	// Noun is what the shares are of, in the plural. It is empty if there are no shares.
	Noun string
	// Findings can each be shown alone in the tree. Lists has the findings of other kinds.
	Findings, Lists []List
}

func (Analysis) asset() string { return "analysis" }

// A List is some items that fold away under a title.
type List struct {
	Title, Meaning string
	Items          []string
}

// A Feature is one row of the tree. The page holds it as JSON, from which a script draws the rows in view.
type Feature struct {
	Name  string `json:"name"`
	Depth int    `json:"depth,omitempty"`
	// Aliases are the other spellings of the name, for the search.
	Aliases []string `json:"aliases,omitempty"`
	// Group says how the feature stands under its parent.
	Group    string `json:"group,omitempty"`
	Abstract bool   `json:"abstract,omitempty"`
	// Attributes has each with its value, as in "price 79.99".
	Attributes []string `json:"attributes,omitempty"`
	// LeftOut says that the analysis is not about the feature, which only leads to others.
	LeftOut bool `json:"leftOut,omitempty"`
	// IsHeading says that the row is no feature, but a menu or the like of a Kconfig tree.
	IsHeading bool `json:"isHeading,omitempty"`
	// File is empty for a model that is one file.
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
	// Findings has the titles of those that hold for the feature, and Explain is the command that says why.
	Findings []string `json:"findings,omitempty"`
	Explain  string   `json:"explain,omitempty"`
	// Share is a percentage, and Count the number that it comes from.
	Share string `json:"share,omitempty"`
	Count string `json:"count,omitempty"`
}
