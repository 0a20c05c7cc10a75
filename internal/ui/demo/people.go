package demo

import (
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// Emails, phone numbers and IP addresses come from the ranges that are reserved for examples.
var (
	firstNames = strings.Fields(`Aaliyah Adam Aiko Alejandro Amara Anders Anika Beatriz Callum Camille Chidi Chloé Daniel Darius Elena
		Elif Emeka Erin Farah Felix Gabriela Grace Hannah Hassan Imani Isaac Jamal Javier Jia José Julia Kenji Lars Leila Liam Lucía
		Marcus Maya Mei Miriam Nadia Noah Olivia Omar Priya Rafael Rosa Samuel Siobhán Sofia Tariq Theo Valentina Wei Yusuf Zoë`)
	lastNames = strings.Fields(`Abbott Adeyemi Alvarez Andersson Bauer Bennett Brooks Castillo Chen Cohen Delgado Dubois Ellis Fischer
		Flores Foster García Greene Gupta Haddad Hayes Ibrahim Ito Jensen Kaplan Kim Kowalski Larsen Lindqvist Marino Mendoza Morgan
		Müller Nakamura Nguyen Novak O'Brien Okafor Park Patel Quinn Ramos Reyes Rossi Santos Shah Silva Singh Tanaka Torres Walsh Yilmaz`)
	streets = strings.Fields(`Alder Aspen Bayview Birch Cedar Chestnut Church Fairview Franklin Garden Harbor Highland Juniper Lake
		Laurel Lincoln Magnolia Maple Meadow Mill Oak Orchard Park Prospect Ridge River Spring Sunset Sycamore Walnut Willow`)
	streetKinds = []string{"Street", "Avenue", "Road", "Lane", "Drive", "Court"}
	mailDomains = []string{"example.com", "example.net", "example.org"}
	cities      = []struct{ name, zip, areaCode string }{
		{"Austin", "787", "512"}, {"Boston", "021", "617"}, {"Chicago", "606", "312"}, {"Denver", "802", "303"},
		{"Madison", "537", "608"}, {"Nashville", "372", "615"}, {"Oakland", "946", "510"}, {"Phoenix", "850", "602"},
		{"Portland", "972", "503"}, {"Raleigh", "276", "919"}, {"Seattle", "981", "206"}, {"Tampa", "336", "813"},
		{"Atlanta", "303", "404"}, {"Columbus", "432", "614"}, {"Omaha", "681", "402"}, {"Richmond", "232", "804"},
	}
	placesAbroad = []mockshop.Address{
		{Line1: "Kanaalweg", City: "Rotterdam", Postcode: "3011 AB", Country: "NL"},
		{Line1: "Dock Road", City: "Leeds", Postcode: "LS1 4AP", Country: "GB"},
		{Line1: "Rue du Port", City: "Montréal", Postcode: "H2Y 1C6", Country: "CA"},
		{Line1: "Lagerstraße", City: "Hamburg", Postcode: "20357", Country: "DE"},
	}
	browsers = []string{
		"Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/141.0.0.0 Safari/537.36",
		"Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 Version/18.6 Mobile/15E148 Safari/604.1",
		"Mozilla/5.0 (Macintosh; Intel Mac OS X 10.15; rv:144.0) Gecko/20100101 Firefox/144.0",
		"Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/141.0.0.0 Mobile Safari/537.36",
	}
)

// person makes up somebody who shares nothing with anybody made before.
func (s *story) person() mockshop.Shopper {
	number := s.people
	s.people++
	who := mockshop.Shopper{FirstName: pick(s, firstNames), LastName: pick(s, lastNames), UserAgent: pick(s, browsers)}
	mailbox := strings.ReplaceAll(identity.Fold(who.FirstName+"."+who.LastName), "'", "")
	s.mailboxes[mailbox]++
	if s.mailboxes[mailbox] > 1 {
		mailbox += fmt.Sprint(70 + s.mailboxes[mailbox])
	}
	who.Email = mailbox + "@" + pick(s, mailDomains)
	if line := number / len(cities); line < 100 {
		who.Phone = fmt.Sprintf("(%s) 555-01%02d", cities[number%len(cities)].areaCode, line)
	}
	who.IP = fmt.Sprintf("2001:db8:%x::%x", number+1, s.between(1, 0xffff))
	who.Billing = s.addressIn(number % len(cities))
	who.Shipping = who.Billing
	return who
}

func (s *story) addressIn(city int) mockshop.Address {
	s.houses += s.between(1, 9)
	return mockshop.Address{
		Line1: fmt.Sprintf("%d %s %s", s.houses, pick(s, streets), pick(s, streetKinds)),
		City:  cities[city].name, Postcode: fmt.Sprintf("%s%02d", cities[city].zip, s.between(1, 30)), Country: "US",
	}
}

func (s *story) addressAbroad(place int) mockshop.Address {
	s.houses++
	address := placesAbroad[place%len(placesAbroad)]
	address.Line1 = fmt.Sprintf("%d %s", s.houses, address.Line1)
	return address
}
