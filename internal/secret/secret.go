// Package secret compares credentials.
package secret

import (
	"crypto/sha256"
	"crypto/subtle"
)

// Equal compares digests, so that timing does not even tell a secret's length.
func Equal(a, b string) bool {
	x, y := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}
