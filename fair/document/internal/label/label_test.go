package label

import (
	"fmt"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
)

func Example() {
	fmt.Println(Of("studentID") == Label{Identifier, Agents}, Of("Orchid") == Label{})
	// Output: true true
}

func TestRoles(t *testing.T) {
	for role, headers := range map[Role]string{
		Identifier: "id|ID|Student ID|student_id|StudentID|studentid|STUDENTID|userId|IDNumber|ID number|Student No.|student#|Nr.|№|N° étudiant|Matrikelnummer|" +
			"Matrikel-Nr.|Employee number|Badge ID|Phone number|phoneNumber|Número de estudiante|学号|Номер|Unnamed: 0|Response ID|paper_id",
		Name:        "Name|Your name|What is your name?|first_name|Last Name|Vorname|Prénom|Nombre completo|ФИО|氏名|이름|Reviewer|Item|Tâche|Aufgabe|Course title|Item\\Agent",
		Contact:     "Email|E-mail|Email Address|E-Mail-Adresse|Adresse e-mail|Dirección de correo electrónico|Username|RecipientEmail",
		Time:        "Timestamp|time_stamp|Zeitstempel|Start time|StartDate|Completion time|Duration (in seconds)|Date of birth",
		Detail:      "Year|Birth year|Age|Año|Jahrgang|ZIP code|zipcode|Progress|Group",
		Doubtful:    "Phone|Telefon|Date|Notes|Comments|Code",
		Entitlement: "entitlement|Entitlements|agent_entitlement|Share (%)|Weight|Anteil",
		Limit:       "Capacity|Seats|max_items|Max papers|Plätze|Minimum|agent_capacity",
		Value:       "Value|bid|Points|Rank|Punkte|valeur",
		None: "Piano|Orchid|Android|Lid|iPad|ID card|Yearbook|Number plate|Nr 12|No. 5|Time machine|Date night|Phone charger|Record player|Mailbox|Weights|Shares|" +
			"Max|Min|Sid|David|Nomad|Room 101|Item 1|g0|Q1_1|Notebook|Paperweight|Mail duty|Timeshare|Group D|Group project|Camera|Keyboard|Bookcase|Table|",
	} {
		for header := range strings.SplitSeq(headers, "|") {
			if got := Of(header).Role; got != role {
				t.Errorf("%q has the role %d, want %d", header, got, role)
			}
		}
	}
}

func TestIdentifiers(t *testing.T) {
	for want, tables := range map[string][][][]int64{
		"[0]":   {{{20481733, 60, 30}, {20479112, 50, 40}}, {{-48213, -6}, {-51877, -5}}, {{2021, 60}, {2021, 50}, {2023, 0}}},
		"[0 2]": {{{20481733, 6, 5551234567}, {20479112, 5, 5559876543}}},
		"[]": {
			{{250000, 60}, {310000, 50}}, {{249999, 60}, {319950, 50}}, {{48213, 900}, {51877, 5}}, {{48213, 6}, {48213, 5}},
			{{48213, 6}, {148213, 5}}, {{48213, 39121}, {51877, 77113}}, {{20481733, 6}}, {{48213, 0}, {51877, 0}},
		},
	} {
		for _, rows := range tables {
			if got := fmt.Sprint(Identifiers(fair.FromInts(rows).Values)); got != want {
				t.Errorf("%v: got %s, want %s", rows, got, want)
			}
		}
	}
}
