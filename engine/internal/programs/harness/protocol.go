package harness

// A Protocol is a way to talk to a program. Package protocol speaks them.
type Protocol uint8

// The protocols.
const (
	Lines Protocol = iota
	TorX
	Exec
	HTTP
)

// protocolNames has the values of the key protocol.
var protocolNames = []string{Lines: "lines", TorX: "torx", Exec: "exec", HTTP: "http"}

// inputKind returns what the inputs of a protocol do, other than those that sleep.
func (p Protocol) inputKind() InputKind {
	switch p {
	case Exec:
		return RunsCommand
	case HTTP:
		return SendsRequest
	default:
		return SendsText
	}
}
