package webpage

// Check is the body for the verdicts on an implementation.
type Check struct {
	// Steps is empty unless a plan was checked. There is then a part for each step with something to show.
	Steps []PlanStep
	// Properties names the columns of the steps.
	Properties []string
	Parts      []CheckPart
}

func (Check) asset() string { return "check" }

// A PlanStep is a product with a mark for each property.
type PlanStep struct {
	Number  int
	Product string
	Marks   []Mark
	// Part is the ID of the part with its details, if it has one.
	Part string
}

// A CheckPart is the verdicts for one set of products, with the reasons for them.
type CheckPart struct {
	// ID, Title, Next and Notes are empty unless the part is of a plan. They are then like those of a [Page].
	ID, Title string
	Next      []NextStep
	Notes     []Paragraph
	Verdicts  []Verdict
	Witnesses []Witness
	// Criterion says why a network is not orthogonal by its syntax.
	Criterion []Paragraph
}

// A Verdict is what is known of one property.
type Verdict struct {
	Property, Meaning string
	Mark              Mark
	// Failing names the products that fail, and Count says how many they are. Either may be empty.
	Failing, Count string
	// Bounds has what is known of the failing products, if a limit was reached before they all were.
	Bounds []Bound
	// Witness is the ID of one, or empty.
	Witness string
}

// A Bound is a set of products, with the words for how it lies to those that fail.
type Bound struct{ Label, Formula string }

// A Witness is a trace, drawn from top to bottom beside another: its spine, or what is specified.
type Witness struct {
	ID, Title, Product, Summary string
	// Left is the heading of the trace, and Right that of the other.
	Left, Right string
	Rows        []Row
	Notes       []Paragraph
	// OtherSpines has those that are not drawn.
	OtherSpines []string
	// Transcript has what was really sent to a program and printed by it.
	Transcript string
}

// A Row has the steps that stand side by side. The first row is the start, and has the number 0.
type Row struct {
	Number      int
	Left, Right Step
}

// A Step is an arrow, and the state that it leads to.
type Step struct {
	Kind StepKind
	// Actions has one action, or all that are allowed.
	Actions []string
	// Mark has no word unless the step stands out.
	Mark Mark
	// Moves has the transitions that make up the step, and State the name of the state. Both may be empty.
	Moves []Move
	State string
}

// A StepKind says how a step is drawn. It is the name of a class in the styles.
type StepKind string

// The kinds of step. That of a trace which has ended is empty.
const (
	Start   StepKind = "start"   // a state without an arrow
	Taken   StepKind = "taken"   // an arrow to a state
	Skipped StepKind = "skipped" // a dotted line past a step of the other trace
	Refused StepKind = "refused" // a broken arrow to a cross
)

// A Move is a transition of the implementation. Line is 0 if it has none.
type Move struct {
	Text string
	Line int
}
