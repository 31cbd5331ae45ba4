from bibfed import Client, Record


def test_a_word_that_most_works_have_selects_but_does_not_rank():
    filler = [Record(title=f"Model {number}") for number in range(1100)]
    in_abstract = Record(title="Model model model", abstract="A zyxomma among other things.")
    in_title = Record(title="Zyxomma", abstract="A model among other things.")
    with Client(["local"]) as client:
        client.save([*filler, in_title, in_abstract, Record(title="Zyxomma alone")])
        found = client.search("zyxomma model")
    assert [work.title for work in found] == [in_title.title, in_abstract.title]
