package label

import (
	"strings"
	"sync"
)

// A kindSet is the senses that a word, or the words of a header, may have.
type kindSet uint32

const (
	unknown kindSet = 1 << iota
	filler
	agent
	item
	name
	contact
	identifier
	number
	time
	event // what a time or a name may be of: "start", "last"
	detail
	doubtful
	entitlement
	limit
	bound
	value
	rank
	cost
	conflict
	barred
	choice
	option
	chore

	// hint has the senses that help to read a header, and give it no role.
	hint = barred | choice | option | chore
)

func (k kindSet) has(some kindSet) bool { return k&some != 0 }

// vocabulary holds folded words without accents. A word that is often an item,
// or somebody's name, must not stand here unless the cells decide its column's fate.
//
//nolint:misspell // Many of the words are not English.
var vocabulary = index(map[kindSet]string{
	filler: `your my the of what whats is s please enter full and per at in e address adresse addresse direccion endereco indirizzo adres
		de der du d des del della di da do la le el votre ton tu su seu tuo ihr ihre dein deine uw je complet completo vollstandiger
		electronique electronico ваше ваш адрес`,
	agent: `agent agents person persons people participant participants respondent respondents student students pupil player players
		bidder voter reviewer reviewers referee user users heir heirs member members worker workers employee staff applicant candidate
		sibling siblings child children kid kids flatmate housemate partner customer client tenant roommate resident judge rater teacher volunteer beneficiary recipient who
		teilnehmer teilnehmerin studierende schuler spieler mitarbeiter benutzer gutachter erbe erben mitglied wer
		etudiant etudiante eleve personne joueur utilisateur heritier relecteur membre employe
		estudiante alumno alumna persona participante agente jugador usuario heredero revisor empleado miembro
		aluno estudante pessoa studente partecipante utente erede deelnemer leerling persoon gebruiker uczestnik osoba
		студент участник агент игрок пользователь сотрудник 学生 参与者 用户 参加者 학생 참가자 סטודנט`,
	item: `item items good goods chore chores task tasks object objects thing things asset assets resource resources
		course courses project projects paper papers submission submissions topic topics job jobs shift shifts slot slots
		option options alternative alternatives product products article lot duty module proposal room rooms
		furniture heirloom heirlooms property activity assignment seminar workshop workshops
		gegenstand gegenstande objekt artikel gut guter aufgabe aufgaben kurs projekt thema posten zimmer
		objet objets bien biens tache taches corvee cours projet sujet
		objeto objetos articulo articulos bienes tarea tareas curso proyecto tema tarefa projeto artigo
		oggetto oggetti articolo compito corso progetto voorwerp taak taken klus przedmiot zadanie
		предмет товар задача задание объект курс проект 物品 任务 项目 课程 品目 タスク 物件 항목 물품 פריט`,
	name: `name names title surname forename nickname alias vorname nachname familienname bezeichnung titel nom prenom nombre nombres apellido apellidos
		nome cognome sobrenome naam voornaam achternaam namn navn nimi imie nazwisko jmeno имя фамилия фио название
		姓名 名字 名称 名前 氏名 お名前 이름 성명 שם الاسم`,
	contact: `email emails mail username login benutzername courriel messagerie correo netid почта 邮箱 电子邮件 メール メールアドレス 이메일`,
	identifier: `id ids uid uuid guid identifier index idx ssn sku isbn orcid matric matriculation matrikel matricule matricula matricola
		identifiant identificador kennung dni nif cpf pesel ид идентификатор 学号 编号 工号 序号 学籍番号 학번`,
	number: `number no nr num # nummer numero numer cislo номер 番号 번호 מספר`,
	time:   `time date datum zeit zeitpunkt uhrzeit heure fecha hora data ora tijd tid дата время 时间 日期 日時 時刻 날짜`,
	event: `start started end ended completion completed submit submitted created updated modified recorded response birth first last given family
		debut fin derniere modification ultima modificacion letzten anderung inicio finalizacion naissance nacimiento geburts abschluss fertigstellung 开始 完成 提交 開始 完了`,
	detail: `year yr age zip postcode postal semester cohort grade gpa class group section latitude longitude status gender sex department dept consent born seniority tenure
		jahr jahrgang geboren alter plz postleitzahl klasse gruppe geschlecht annee classe groupe ano edad idade grupo anno jaar leeftijd rok wiek
		год возраст группа 年级 年龄 学年 年齢 학년 나이`,
	doubtful: `phone telephone tel whatsapp mobile cell fax code key ref reference row serial roll registration team major
		comment comments remark remarks note notes feedback description category language country city
		telefon handy kommentar kommentare bemerkung bemerkungen anmerkungen portable commentaire commentaires remarques
		telefono movil celular telefone comentario comentarios codigo commenti telefoon opmerkingen телефон комментарий 电话 手机 電話 备注 備考`,
	entitlement: `entitlement entitlements entitled share weight weighting stake budget endowment anteil erbteil erbanteil erbquote anspruch gewichtung quotite
		ponderation cuota participacion ponderacion quinhao aandeel erfdeel udzial доля 份额 权重 持分`,
	limit: `capacity capacities seats quota limit load minimum minimums maximum copies quantity qty kapazitat platze anzahl capacite places
		capacidad plazas cupo cupos capacidade vagas capacita posti capaciteit вместимость 容量 名额 定員 정원`,
	bound: `max min`,
	value: `value values valuation valuations bid bids score scores points pts rating utility utilities price worth amount
		preference pref affinity wert punkte gebot bewertung nutzen preis valeur prix valor puntos puntuacion oferta pontos
		valore punti punteggio waarde punten bod wartosc punkty оценка значение ценность баллы ставка 价值 分数 评分 価値 点数 評価 점수`,
	value | cost: `cost costs disutility effort burden kosten aufwand cout penibilite coste costo custo esfuerzo koszt затраты 成本 コスト 비용`,
	conflict:     `conflict conflicts conflicted conflicttype coi cois konflikt konflikte interessenkonflikt befangen befangenheit conflit conflits conflicto conflictos conflito conflitto conflitti конфликт`,
	barred:       `barred banned forbidden exclude excluded exclusions veto cannot avoid unavailable ausschluss ausgeschlossen gesperrt exclu exclus excluido`,
	choice: `choice preference pref preferred wish pick priority prio rank ranked favourite favorite prioritat praferenz rang choix voeu vœu souhait priorite
		eleccion preferencia prioridad escolha scelta preferenza priorita voorkeur wens val valg onskemal onske prioritet toive valinta wybor preferencja priorytet
		volba tercih выбор приоритет пожелание`,
	option: `option opcion opcao opzione optie`,
	chore:  `chore chores task tasks duty duties housework aufgabe aufgaben corvee corvees tache taches tarea tareas tarefa klus taak taken`,
	rank:   `rank ranks ranking ranked choice priority rang rangfolge prioritat classement choix priorite rango prioridad classifica ранг приоритет 排名 順位 순위`,
})

// phrases are whole headers, without their spaces, that many programs write. Those of one tool belong in its profile.
var phrases = index(map[Role]string{
	Identifier: `unnamed0 externalreference externaldatareference ipaddress`,
	Time:       `timestamp zeitstempel datetime submittedat createdat updatedat created updated modified submitted duration dob birthday birthdate timetaken startzeit fertigstellungszeit`,
	Detail:     `progress finished yearofstudy`,
	Contact:    `адресэлектроннойпочты`,
	Name:       `name1 name2`,
	Doubtful:   `totalpoints title titel`,
})

var (
	surnames   = strings.Fields(`last family surname nachname familienname apellido cognome sobrenome achternaam nazwisko фамилия`)
	givenNames = strings.Fields(`first given forename vorname prenom voornaam imie`)
)

// index turns lists of words by their meaning into the meaning of each word. It waits until it is asked, since most runs read no table.
func index[Meaning kindSet | Role](lists map[Meaning]string) func() map[string]Meaning {
	return sync.OnceValue(func() map[string]Meaning {
		meanings := map[string]Meaning{}
		for meaning, list := range lists {
			for word := range strings.FieldsSeq(list) {
				meanings[Key(word)] |= meaning
			}
		}
		return meanings
	})
}
