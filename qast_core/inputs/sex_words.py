"""The words for each sex, as `roles.plain` spells them. Single letters and codes depend on the kind of file."""

FEMALE_WORDS = (
    "female females woman women girl girls fem femme femmes feminin femenino feminino mujer mujeres frau frauen "
    "weiblich weibliches weibliche kvinde kvinder kvinna kvinner kvinnor vrouw vrouwen femmine donne mulheres naiset 女 女性"
)
MALE_WORDS = (
    "male males man men boy boys masc homme hommes masculin masculino hombre hombres varon varones mann manner "
    "mannlich mannliches mannliche mand mænd menn mannen maschi uomini homens miehet 男 男性"
)
