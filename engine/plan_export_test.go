package engine

// InParts returns the options with which no product of a network is tested as a whole, however small it is.
func (o PlanOptions) InParts() PlanOptions {
	o.inParts = true
	return o
}
