select * from people
select * from sales where id = 77
select * from sales where id = 7.5
select id from sales where id between 100 and 120.5
select id from sales where id in (5, 5, 9, null, 99999)
select id from sales where id = 3 or id = 4
select * from lines where sale = 12
select * from lines where sale in (12, 13) and number in (1, 2, 3)
select * from lines where sale = 12 and number > 1
select id from sales where person = 1 and day >= '2024-03-01'
select id from people where city = 'aaaaaa'
select id from people where city = 'no such city'
select id from people where city > 'c' and city <= 'k'
select id from people where born < date '1990-02-01'
select id from people where born >= timestamp '1991-12-01 10:00:00'
select id from people where name like 'a%' or name like '%z_' or name not like '%b%c%'
select id from people where name ilike 'B%' and score > -1.5
select id from people where not (score > 0 or vip)
select id from people where vip and boss is null
select id from people where boss is distinct from 1 and badge < -5
select id from people where city not in ('aaaaaa', 'x') and id not in (1, 2)
select id from people where boss not in (1, null)
select id from sales where narrow > 50000 and price <= 49.995 and units <> 0
select id from sales where price = 0 or price > 99 or units * price < -250
select id, units + price, units * price, price / 3, units % 4, -units, abs(units) from sales
select id, round(price, 1), floor(price), ceil(price), cast(price as int), price::double from sales
select id, case when units = 0 then null when units < 0 then -1 else price / units end from sales
select id, case state when 'aaaaaa' then 'first' else state end, coalesce(units, 0.5) from sales
select id, nullif(units, 1), greatest(units, 2), least(units, price) from sales
select id, upper(name), substring(name, 2, 3), length(name), name || '-' || city from people
select id, extract(year from born), extract(month from born), extract(day from born) from people
select id, born + 3, born + interval '1' month, born - date '1990-01-01' from people
select id, date_trunc('month', seen), extract(hour from seen), cast(seen as date) from sales
select id from sales where day < date '2024-03-31' - interval '1' month and seen > day
select count(*), count(units), sum(units), avg(price), min(day), max(state) from sales
select count(*), sum(units), min(state) from sales where id < 0
select state, units, count(*), sum(price) from sales group by state, units
select city, count(distinct boss), stddev(score), bool_or(vip) from people group by 1
select score, count(*) filter (where vip) from people group by score having count(*) > 5
select units + 1 as more, max(price) from sales group by more
select distinct state, units from sales
select max(id) from sales
select min(born) from people
select max(day) from sales where person = 1
select born from people order by born desc limit 40
select born from people order by born nulls first limit 40
select born from people order by born limit 5 offset 268
select * from sales order by id desc limit 30
select id, price from sales order by price desc nulls first, id limit 150
select id, name from people order by name, score desc, id
select p.name, s.price from people p join sales s on s.person = p.id where p.id = 1
select p.city, sum(s.price) from people p, sales s where s.person = p.id group by p.city
select a.id, b.id from people a join people b on a.name = b.name and a.id < b.id
select a.id, s.id from people a join sales s on a.city = s.state and s.id < 40
select a.id, b.id from people a, people b where a.score > b.score + 9
select p.id, s.id, s.price from people p left join sales s on s.person = p.id and s.units > 7
select p.id, s.price from people p left join sales s on s.person = p.id where p.id in (1, 4, 10)
select p.id from people p left join sales s on s.person = p.id where s.id is null
select p.name, s.id from people p right join sales s on s.person = p.id and p.vip
select p.id, p.name, s.id, s.price from people p full join sales s on s.person = p.id and s.units > p.score
select p.id, x.one from people p left join (select person, 1 as one from sales where units = 9) x on x.person = p.id
select p.id, count(l.amount) from people p left join sales s on s.person = p.id left join lines l on l.sale = s.id group by p.id
select p.id, b.name from people p left join (people b join sales s on s.id = b.id) on b.id = p.boss
select id, name, units from people join sales using (id)
select id, name, units from people full join sales using (id)
select id from people p where exists (select * from sales where person = p.id and units = 9)
select id from people p where not exists (select * from sales s where s.person = p.id and s.units > p.score + 5)
select id from people where id in (select person from sales where units = 9)
select id from people where id not in (select person from sales where units = 9)
select id from people where id not in (select person from sales where units = 9 and person is not null)
select id, boss in (select person from sales where units = p.id) from people p
select id, (select sum(price) from sales where person = p.id), (select count(*) from sales where person = p.boss) from people p
select id from sales s where price > (select avg(price) from sales where state = s.state)
select id from sales where id = (select max(sale) from lines where amount > 400)
select id, (select day from sales where person = p.id order by day desc limit 1) from people p
select id from people p where exists (select 1 from sales s where s.person = p.id and exists (select 1 from lines where sale = s.id and amount > p.id + 250))
select state from sales s group by state having count(*) > (select count(*) from sales where state = s.state and units > 0)
select p.id, t.total from people p, lateral (select sum(units) as total from sales where person = p.id) t
select p.id, t.day from people p left join lateral (select day from sales where person = p.id order by day limit 2) t on true
with sales as (select person, sum(price) as total from sales group by person) select * from sales where person = 1
with big as (select id from sales where price > 90) select count(*) from big a, big b where a.id < b.id
select city from people union select state from sales
select id, name from people union all select units, state from sales
select * from (select id from people union all select id from sales) u where id = 5
select boss from people intersect select person from sales
select units from sales except all select boss from people
select 1, 'a', null, 2.50 + 1
select * from (values (1, 'a'), (2, null)) v(x, y)
