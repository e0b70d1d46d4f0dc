package process

// An escapeFilter drops what only tells a terminal how to draw: the escape sequences of ECMA-48, carriage returns and
// bells. It keeps its place between calls, since a read can end in the middle of a sequence.
type escapeFilter uint8

const (
	inText escapeFilter = iota
	// afterEscape ends at a final byte, as in ESC ( B.
	afterEscape
	inIntermediates
	// inControlSequence is after ESC [, as in ESC [ 1 ; 31 m.
	inControlSequence
	// inControlString is after ESC ] and its like, as in ESC ] 0 ; title BEL. ESC \ ends it too.
	inControlString
)

const (
	escape = 0x1b
	bell   = 0x07
)

// apply moves the bytes that are text to the front, and returns how many they are.
func (f *escapeFilter) apply(data []byte) (kept int) {
	for _, b := range data {
		if f.isText(b) {
			data[kept] = b
			kept++
		}
	}
	return kept
}

// isText takes one byte. A line end also ends a sequence, so that a broken one swallows no later line.
func (f *escapeFilter) isText(b byte) bool {
	switch {
	case b == escape:
		*f = afterEscape
	case b == '\n':
		*f = inText
		return true
	case *f == inText:
		return b != '\r' && b != bell
	default:
		*f = f.after(b)
	}
	return false
}

// after returns where a byte leads inside a sequence.
func (f escapeFilter) after(b byte) escapeFilter {
	const (
		firstFinal          = 0x30
		firstFinalOfControl = 0x40
	)
	switch {
	case f == afterEscape && b == '[':
		return inControlSequence
	case f == afterEscape && (b == ']' || b == 'P' || b == 'X' || b == '^' || b == '_'):
		return inControlString
	case f == inControlString && b != bell, f == inControlSequence && b < firstFinalOfControl:
		return f
	case (f == afterEscape || f == inIntermediates) && b < firstFinal:
		return inIntermediates
	}
	return inText
}
