-- name: takings_abroad
select t.country, e.kind, count(*) as concerts, sum(c.sold * c.price) as takings
from concerts c
join halls h on h.id = c.hall
join towns t on t.id = h.town
join ensembles e on e.id = c.ensemble
join towns home on home.id = e.home
where home.country <> t.country and c.day >= date '2022-03-01'
group by t.country, e.kind
order by takings desc, t.country, e.kind;

-- name: composers_heard_in_their_own_country
select m.name, count(*) as heard, sum(w.minutes) as minutes, count(distinct h.id) as halls
from performances p, works w, composers m, towns birth, concerts c, halls h, towns t
where p.work = w.id and w.composer = m.id and m.birthplace = birth.id
  and p.concert = c.id and c.hall = h.id and h.town = t.id and t.country = birth.country
group by m.name
order by heard desc, m.name
limit 10;

-- name: guest_soloists_by_year
select extract(year from c.day) as season, s.instrument, count(*) as guests, sum(s.fee) as fees
from performances p
join players s on s.id = p.soloist
join ensembles own on own.id = s.ensemble
join concerts c on c.id = p.concert
join ensembles host on host.id = c.ensemble
where own.id <> host.id and (own.kind = host.kind or own.home = host.home)
group by 1, 2
order by 1, 2;

-- name: every_town_with_its_full_houses
select t.name, count(distinct h.id) as halls, count(e.id) as by_choirs, max(c.day) as latest
from towns t
left join halls h on h.town = t.id
left join concerts c on c.hall = h.id and c.sold > 0.97 * h.seats
left join ensembles e on e.id = c.ensemble and e.kind = 'choir'
group by t.name
order by t.name;

-- name: works_never_played_at_the_coast
select m.name, w.title
from works w
join composers m on m.id = w.composer
where w.minutes > 30 and not exists (
    select 1
    from performances p
    join concerts c on c.id = p.concert
    join halls h on h.id = c.hall
    join towns t on t.id = h.town
    where p.work = w.id and t.coastal
)
order by m.name, w.title;

-- name: ensembles_that_played_early_music_at_home
select e.name, t.name as town
from ensembles e
join towns t on t.id = e.home
where exists (
    select 1
    from concerts c, halls h, performances p, works w, composers m
    where c.ensemble = e.id and h.id = c.hall and h.town = e.home
      and p.concert = c.id and w.id = p.work and m.id = w.composer and m.born < 1700
)
order by e.name;

-- name: dearest_concert_of_each_large_hall
select t.name as town, h.name as hall, e.name as ensemble, c.id, c.price
from concerts c
join halls h on h.id = c.hall
join towns t on t.id = h.town
join ensembles e on e.id = c.ensemble
where h.seats > 900 and c.price = (select max(o.price) from concerts o where o.hall = h.id)
order by c.price desc, c.id;

-- name: programmes_longer_than_the_ensembles_usual
with programmes as (
    select c.id, c.ensemble, c.hall, sum(w.minutes) as minutes
    from concerts c join performances p on p.concert = c.id join works w on w.id = p.work
    group by c.id, c.ensemble, c.hall
), usual as (
    select ensemble, sum(minutes) as total, count(*) as concerts from programmes group by ensemble
)
select e.name, h.name as hall, g.id, g.minutes
from programmes g
join usual u on u.ensemble = g.ensemble
join ensembles e on e.id = g.ensemble
join halls h on h.id = g.hall
where g.minutes * u.concerts > 2 * u.total
order by g.minutes desc, g.id
limit 25;

-- name: pupils_in_the_same_concert_as_their_teachers
select pupil.instrument, count(*) as times, min(c.day) as first_time
from performances a
join players pupil on pupil.id = a.soloist
join performances b on b.concert = a.concert and b.slot <> a.slot
join players master on master.id = b.soloist and master.id = pupil.teacher
join concerts c on c.id = a.concert
group by pupil.instrument
order by pupil.instrument;

-- name: hosts_and_visitors_with_either_missing
with hosted as (
    select h.town, count(*) as concerts
    from concerts c join halls h on h.id = c.hall
    where c.day between date '2023-06-01' and date '2023-06-10'
    group by h.town
), sent as (
    select e.home as town, count(*) as concerts
    from concerts c join ensembles e on e.id = c.ensemble
    where c.day between date '2023-06-01' and date '2023-06-10'
    group by e.home
)
select t.name, hosted.concerts as hosted, sent.concerts as sent
from hosted
full join sent on sent.town = hosted.town
join towns t on t.id = coalesce(hosted.town, sent.town)
order by t.name;

-- name: players_who_were_no_soloist_in_a_large_hall
select t.country, count(*) as players, avg(s.fee) as fee
from players s
join ensembles e on e.id = s.ensemble
join towns t on t.id = e.home
where s.id not in (
    select p.soloist
    from performances p join concerts c on c.id = p.concert join halls h on h.id = c.hall
    where h.seats > 1500 and p.soloist is not null
)
group by t.country
order by t.country;

-- name: share_of_modern_music
select t.country, h.opened < date '1950-01-01' as is_old,
    sum(case when m.born >= 1880 then w.minutes else 0 end) * 100.0 / sum(w.minutes) as percent,
    avg(p.rating) as rating, count(p.rating) as reviews
from towns t
join halls h on h.town = t.id
join concerts c on c.hall = h.id
join performances p on p.concert = c.id
join works w on w.id = p.work
join composers m on m.id = w.composer
where h.opened is not null
group by 1, 2
having count(*) > 200
order by 1, 2;

-- name: pairs_of_composers_on_one_programme
select ma.name as opening, mb.name as later, count(*) as times
from performances a, performances b, works wa, works wb, composers ma, composers mb
where a.concert = b.concert and a.slot = 1 and b.slot > 1
  and wa.id = a.work and wb.id = b.work and ma.id = wa.composer and mb.id = wb.composer
  and ma.born + 100 < mb.born and wa.title like 'Overture%'
group by ma.name, mb.name
order by times desc, opening, later
limit 15;

-- name: counts_in_the_select_list
select e.name,
    (select count(*) from players s where s.ensemble = e.id and s.teacher is null) as untaught,
    (select max(p.rating)
     from concerts c join performances p on p.concert = c.id join works w on w.id = p.work
     where c.ensemble = e.id and w.minutes > 68) as best_long_work
from ensembles e
join towns t on t.id = e.home
where t.country in ('Arvenia', 'Belmark')
order by e.name;

-- name: composers_of_choirs_but_not_of_quartets
select m.name
from composers m, works w, performances p, concerts c, ensembles e
where w.composer = m.id and p.work = w.id and c.id = p.concert and e.id = c.ensemble
  and e.kind = 'choir' and c.day < date '2021-02-01'
except
select m.name
from composers m, works w, performances p, concerts c, ensembles e
where w.composer = m.id and p.work = w.id and c.id = p.concert and e.id = c.ensemble
  and e.kind = 'quartet' and c.day < date '2021-02-01'
order by 1;

-- name: halls_whose_every_winter_concert_was_reviewed
select t.name as town, h.name as hall
from halls h
join towns t on t.id = h.town
where h.id in (select hall from concerts where day < date '2021-03-01')
  and not exists (
    select 1 from concerts c
    where c.hall = h.id and c.day < date '2021-03-01' and not exists (
        select 1 from performances p where p.concert = c.id and p.rating is not null
    )
)
order by 1, 2;

-- name: one_week_with_or_without_soloists
select c.id, p.slot, w.title, s.instrument, master.instrument as teachers, e.name
from players master
right join players s on s.teacher = master.id
right join performances p on p.soloist = s.id
join concerts c on c.id = p.concert
join works w on w.id = p.work
left join ensembles e on e.id = s.ensemble
where c.day between date '2022-10-03' and date '2022-10-09'
order by c.id, p.slot;

-- name: countries_above_the_average_audience
select t.country, date_trunc('year', c.day) as season, sum(c.sold) as audience
from concerts c
join halls h on h.id = c.hall
join towns t on t.id = h.town
join ensembles e on e.id = c.ensemble
where e.kind <> 'quartet' or t.coastal
group by 1, 2
having avg(c.sold) > (select avg(sold) from concerts)
order by audience desc, 1, 2
limit 8;
