package model

// PausedCall is one of the shop's API calls whose answer the sandbox is keeping back.
type PausedCall struct {
	ID        uint64 `json:"id"`
	Operation string `json:"operation"`
	Method    string `json:"method"`
	Path      string `json:"path"`
}
