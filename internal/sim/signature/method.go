// Package signature makes and checks HMAC signatures, and finds the mistake
// behind a wrong one. What is signed, and where the signature travels, is each
// provider's own.
package signature

import (
	"crypto"
	"crypto/hmac"
	_ "crypto/md5" // these imports register the hashes that a shop may take
	_ "crypto/sha1"
	_ "crypto/sha256"
	_ "crypto/sha3"
	_ "crypto/sha512"
	"strings"
)

// Method is how a signature is computed and written.
type Method struct {
	Hash     crypto.Hash
	Encoding Encoding
}

// Sign returns the signature of a text.
func (m Method) Sign(key []byte, text string) string {
	return m.Encoding.write(mac(m.Hash, key, []byte(text)))
}

func (m Method) String() string { return macName(m.Hash) + " in " + string(m.Encoding) }

func mac(h crypto.Hash, key, text []byte) []byte {
	digest := hmac.New(h.New, key)
	digest.Write(text)
	return digest.Sum(nil)
}

func hashName(h crypto.Hash) string { return strings.Replace(h.String(), "SHA-", "SHA", 1) }
func macName(h crypto.Hash) string  { return "HMAC-" + hashName(h) }

// algorithm is one way to turn a key and a text into a digest.
type algorithm struct {
	mistake Mistake // empty for the right one
	size    int
	digest  func(key, text []byte) []byte
}

// algorithms returns the right one first, and then those that signers mistake for it.
func (m Method) algorithms() []algorithm {
	right := macName(m.Hash)
	keyed := func(mistake Mistake, h crypto.Hash) algorithm {
		return algorithm{mistake, h.Size(), func(key, text []byte) []byte { return mac(h, key, text) }}
	}
	plain := func(pieces ...[]byte) []byte {
		digest := m.Hash.New()
		for _, piece := range pieces {
			digest.Write(piece)
		}
		return digest.Sum(nil)
	}
	all := []algorithm{keyed("", m.Hash)}
	for _, h := range []crypto.Hash{
		crypto.MD5, crypto.SHA1, crypto.SHA224, crypto.SHA256, crypto.SHA384, crypto.SHA512, crypto.SHA3_256, crypto.SHA3_512,
	} {
		if h != m.Hash {
			all = append(all, keyed(mistakef("the algorithm was %s instead of %s", macName(h), right), h))
		}
	}
	notKeyed := func(of string) Mistake {
		return mistakef("the algorithm was a plain %s of %s instead of %s", hashName(m.Hash), of, right)
	}
	swapped := func(key, text []byte) []byte { return mac(m.Hash, text, key) }
	size := m.Hash.Size()
	return append(all,
		algorithm{notKeyed("the string"), size, func(_, text []byte) []byte { return plain(text) }},
		algorithm{notKeyed("the key and the string"), size, func(key, text []byte) []byte { return plain(key, text) }},
		algorithm{notKeyed("the string and the key"), size, func(key, text []byte) []byte { return plain(text, key) }},
		algorithm{"the key and the string changed places in the call of the HMAC", size, swapped},
	)
}
