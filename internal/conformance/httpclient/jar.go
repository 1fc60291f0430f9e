package httpclient

import (
	"net/http"
	"net/http/cookiejar"
	"net/url"
)

// Jar holds one shopper's cookies. Unlike net/http's, it knows SameSite. A
// cookie without that attribute is always sent, as Firefox and Safari do.
type Jar struct {
	// Each holds the cookies that go with one kind of request.
	sameSite, crossSiteGet, crossSitePost *cookiejar.Jar
}

// NewJar makes an empty Jar.
func NewJar() *Jar {
	empty := func() *cookiejar.Jar {
		jar, _ := cookiejar.New(nil) // it never fails
		return jar
	}
	return &Jar{empty(), empty(), empty()}
}

// Store keeps the cookies of a response from u.
func (j *Jar) Store(u *url.URL, header http.Header) {
	for _, cookie := range (&http.Response{Header: header}).Cookies() {
		put := func(jar *cookiejar.Jar, sent bool) {
			c := *cookie
			if !sent {
				c.MaxAge = -1 // An earlier cookie of this name must not be sent in its place.
			}
			jar.SetCookies(u, []*http.Cookie{&c})
		}
		strict := cookie.SameSite == http.SameSiteStrictMode
		put(j.sameSite, true)
		put(j.crossSiteGet, !strict)
		put(j.crossSitePost, !strict && cookie.SameSite != http.SameSiteLaxMode)
	}
}

// Cookies gives what a browser would send with a navigation to u.
func (j *Jar) Cookies(u *url.URL, method string, crossSite bool) []*http.Cookie {
	switch {
	case !crossSite:
		return j.sameSite.Cookies(u)
	case method == http.MethodGet:
		return j.crossSiteGet.Cookies(u)
	default:
		return j.crossSitePost.Cookies(u)
	}
}
