package inbank

import "testing"

// The vector was computed outside this project's code.
func TestSignMatchesVector(t *testing.T) {
	const message = `{"uuid":"3241a6d5-051b-415b-afc7-0a5aad115fcc","status":"cancelled","purchase_reference":"1234"}`
	const want = "cb302de908c621ad7ec0d21b024064b100fc20471dc3c31a558a8b13ea55abfb" +
		"298d1307a028add4ac7be27db37c3754cc018d50ac90bb52592029e9e0661811"
	if got := sign("test-key", "1553072069", message); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
