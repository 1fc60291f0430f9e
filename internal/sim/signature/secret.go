package signature

import (
	"crypto/sha256"
	"crypto/subtle"
)

// SameSecret compares digests, so that timing does not even tell a secret's length.
func SameSecret(a, b string) bool {
	x, y := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}
