package language

import "strings"

// disposableList is the named list with which a merchant adds to throwawayDomains.
const disposableList = "disposable"

// throwawayDomains are those of the best-known services that hand out an inbox with no sign-up. Relays that forward to
// a person's real mailbox, such as Apple's and Firefox's, do not belong here.
var throwawayDomains = func() map[string]bool {
	domains := map[string]bool{}
	for domain := range strings.FieldsSeq(`
		10minutemail.com 10minutemail.net 1secmail.com 1secmail.net 1secmail.org 20minutemail.com armyspy.com
		cuvox.de dayrep.com discard.email dispostable.com dropmail.me einrot.com emailfake.com emailondeck.com
		fakeinbox.com fleckens.hu getairmail.com getnada.com grr.la guerrillamail.biz guerrillamail.com
		guerrillamail.de guerrillamail.info guerrillamail.net guerrillamail.org guerrillamailblock.com gustr.com
		harakirimail.com inboxkitten.com jetable.org jourrapide.com mailcatch.com maildrop.cc mailinator.com
		mailinator.net mailnesia.com mailsac.com mintemail.com moakt.com mohmal.com mytemp.email pokemail.net
		rhyta.com sharklasers.com spam4.me superrito.com teleworm.us temp-mail.io temp-mail.org tempail.com
		tempinbox.com tempmail.com tempmail.plus tempmailo.com tempr.email throwawaymail.com trash-mail.com
		trashmail.com trashmail.de trashmail.net wegwerfmail.de yopmail.com yopmail.fr yopmail.net`) {
		domains[domain] = true
	}
	return domains
}()

// IsDisposable takes in subdomains, which several of the services hand out.
func IsDisposable(domain string, lists map[string]map[string]bool) bool {
	for strings.Contains(domain, ".") {
		if throwawayDomains[domain] || lists[disposableList][domain] {
			return true
		}
		_, domain, _ = strings.Cut(domain, ".")
	}
	return false
}
